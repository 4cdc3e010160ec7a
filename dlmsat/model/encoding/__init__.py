"""The clause view of a lowered formula: the one place where an integer becomes literals."""
