from .writing.dxf import *
