"""Blender data to the engine and back: outlines in, objects out, units and settings."""
