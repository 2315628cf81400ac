from .partitioning.check import *
