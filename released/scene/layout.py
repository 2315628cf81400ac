from .results.layout import *
