from .results.making import *
