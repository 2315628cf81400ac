from ..reading.svg.values import *
