"""Plane geometry that knows nothing of size rules or of the search."""
