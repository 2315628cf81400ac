from .partitioning.workspace import *
