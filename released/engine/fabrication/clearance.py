from .joints.clearance import *
