"""Mesh files as solids or plates, in millimetres."""

from .reader import Model, read_solid, read_solid_steps
from .sources import SUFFIXES, read_objects, read_project

__all__ = ["SUFFIXES", "Model", "read_objects", "read_project", "read_solid", "read_solid_steps"]
