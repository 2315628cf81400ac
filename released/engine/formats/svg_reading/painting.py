from ..reading.svg.painting import *
