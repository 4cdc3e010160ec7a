"""The public names of Novel, whose code is in ``dlmsat.optimize.papers.novel``."""

from dlmsat.optimize.papers.novel.rounds import search, starting_points

__all__ = ["search", "starting_points"]
