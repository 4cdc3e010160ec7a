"""The problem, its views and its solutions. ``Formula`` itself is in ``bridge/model``."""
