from .results.stored_bounds import *
