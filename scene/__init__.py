"""Blender data to the engine and back: outlines in, objects out, units and settings."""

from ..released import former_modules

__path__.append(former_modules(__name__))
