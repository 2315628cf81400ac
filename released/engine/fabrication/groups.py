from .joints.groups import *
