from .joints.profiles import *
