from ..reading.svg.tolerances import *
