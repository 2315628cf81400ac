from .preview.measures import *
