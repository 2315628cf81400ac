from .writing.drawing import *
