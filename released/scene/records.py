from .results.records import *
