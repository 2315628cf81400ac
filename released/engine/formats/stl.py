from .writing.stl import *
