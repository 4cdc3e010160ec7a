"""What all methods use: derivatives, multipliers, the ranking of points, and threads."""
