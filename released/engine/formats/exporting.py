from .writing.exporting import *
