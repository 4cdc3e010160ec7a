"""Anytime MAX-SAT: local search, and the complete engines that take turns with it."""
