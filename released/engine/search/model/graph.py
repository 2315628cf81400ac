from ...geometry.graph import *
