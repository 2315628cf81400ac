from .joints.joiner import *
