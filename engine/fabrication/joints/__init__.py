"""What holds neighbouring pieces together."""
