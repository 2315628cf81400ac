from .results.cuts import *
