from .results.export import *
