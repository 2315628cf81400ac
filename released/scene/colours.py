from .results.colours import *
