"""Processes of their own, for libraries that cannot be interrupted."""
