from ..reading.svg.styles import *
