"""Files in: one folder for each kind of file."""
