"""Imported drawings as objects."""
