from .jobs.targets import *
