from .writing.assembly_map import *
