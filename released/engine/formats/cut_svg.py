from .writing.cut_svg import *
