"""Seams as edges that the user edits, and what the viewport shows meanwhile."""
