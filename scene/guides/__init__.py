"""Objects that steer seams: zones to avoid and lines to follow."""
