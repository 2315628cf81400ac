from .preview.forecast import *
