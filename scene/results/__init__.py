"""Cuts in the scene: their objects and records, lay-out and export."""
