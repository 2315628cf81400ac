from .partitioning.by_count import *
