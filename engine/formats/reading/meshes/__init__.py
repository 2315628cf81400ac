"""STL, 3MF and OBJ files as solids or plates, in millimetres."""

from .reader import SUFFIXES, Model, read_solid, read_solid_steps

__all__ = ["SUFFIXES", "Model", "read_solid", "read_solid_steps"]
