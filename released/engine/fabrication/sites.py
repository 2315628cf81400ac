from .joints.sites import *
