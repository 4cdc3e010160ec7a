"""The base classes that several engines share."""
