from .writing.parts_list import *
