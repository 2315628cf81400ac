from ..quality.sturdiness import *
