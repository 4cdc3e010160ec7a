"""Novel: a trace leads a trajectory through the space, and local searches start from it."""

from dlmsat.optimize.novel.rounds import search, starting_points

__all__ = ["search", "starting_points"]
