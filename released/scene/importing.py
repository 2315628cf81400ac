from .drawings.importing import *
