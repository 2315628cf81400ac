from .labels.digits import *
