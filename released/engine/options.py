from .basics.arguments import *
