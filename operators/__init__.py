"""Operators: they read settings, call `scene` and `engine`, and report."""
