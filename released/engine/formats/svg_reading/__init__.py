from ..reading.svg import *
from ..reading.svg import __all__ as __all__
