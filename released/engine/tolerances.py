from .basics.tolerances import *
