from .writing.names import *
