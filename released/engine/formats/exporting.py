from .writing.exporting import *
from .writing.options import *
