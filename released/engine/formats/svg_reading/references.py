from ..reading.svg.references import *
