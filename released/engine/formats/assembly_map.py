from .writing.guide.guide import *
