from ..result import *
