from .basics.limits import *
