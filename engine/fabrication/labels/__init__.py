"""The number on each piece."""
