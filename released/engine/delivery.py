from .partitioning.delivery import *
