"""Materials that are made apart and then stacked: their heights, and what locates each on the one below."""
