from .joints.room import *
