"""The coarse model of a shape that the search works on."""
