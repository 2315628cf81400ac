from .writing.pieces import *
