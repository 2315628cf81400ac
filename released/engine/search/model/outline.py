from .contour import *
