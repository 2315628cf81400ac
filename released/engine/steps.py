from .basics.steps import *
