from .basics.errors import *
