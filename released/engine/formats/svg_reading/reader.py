from ..reading.svg.reader import *
