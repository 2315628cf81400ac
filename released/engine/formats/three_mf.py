from .writing.three_mf import *
