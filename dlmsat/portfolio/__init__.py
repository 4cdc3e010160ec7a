"""The loop that runs the engines, and the calls that are built on it."""
