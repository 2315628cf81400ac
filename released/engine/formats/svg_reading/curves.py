from ..reading.svg.curves import *
