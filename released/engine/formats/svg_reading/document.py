from ..reading.svg.document import *
