"""Formulas and answers as files and as Python's objects."""
