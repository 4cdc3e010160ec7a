"""Rounding a whole filter at once, so that the errors of its taps offset one another.

Near the real optimum, what an error costs is a quadratic form. Once some taps are fixed, the form
gives the best real value of the next and the cost of each allowed value near it. That makes a tree,
which is searched as a lattice decoder does: level by level, keeping the cheapest nodes.

The form is minimised over the scale factor in advance. So the first tap costs nothing, and trying
all its values over an octave is the search for a scale factor.
"""

from typing import NamedTuple

import numpy as np

from dlmsat.qmf._core import next_sums
from dlmsat.qmf.digits import Words
from dlmsat.qmf.problem import Problem
from dlmsat.qmf.response import Integers, Reals

MOST_CHILDREN = 3  # on each side of a tap's best real value


class Quadratic(NamedTuple):
    """The cost ``|rows @ (half - centre)|²``."""

    rows: Reals
    centre: Reals


class Roundings(NamedTuple):
    """Multiplierless filters, one in each row, the cheapest first."""

    costs: Reals
    integers: Integers
    halves: Reals


class Rounder:
    """Fixes the taps of ``half``, and of filters like it, from the largest to the smallest.

    Large taps have the widest gaps between allowed values, and so need the most others to make up
    for them.
    """

    def __init__(self, problem: Problem, words: Words, half: Reals) -> None:
        self.problem = problem
        self.words = words
        self.order = np.argsort(-np.abs(half), kind="stable")
        self.sign = 1 if half[self.order[0]] > 0 else -1

    def roots(self, count: int, random: np.random.Generator) -> Integers:
        """Values of the largest tap that fill the word, from ``count`` draws."""
        draws = random.integers(2 ** (self.words.length - 2), 2 ** (self.words.length - 1), count)
        return self.sign * np.unique(next_sums(draws, self.words.terms, -1))[:, None]

    def complete(self, prefixes: Integers, cost: Quadratic, width: int) -> Roundings:
        """The ``width`` cheapest filters found whose largest taps are a row of ``prefixes``."""
        # Eliminating the scale, and then the taps from the last, leaves one square for each tap
        # that involves only those before it.
        columns = np.column_stack([cost.rows @ cost.centre, cost.rows[:, self.order[::-1]]])
        triangle = np.asarray(np.linalg.qr(columns, mode="r"))
        scaling, squares = triangle[0, :0:-1] / triangle[0, 0], triangle[:0:-1, :0:-1]
        nodes, costs = prefixes.astype(float), np.zeros(len(prefixes))
        for level in range(prefixes.shape[1], self.problem.count):
            self.problem.check_budget()
            ideals = nodes @ squares[level, :level] / -squares[level, level]
            weights = (squares[level, level] * cost.centre[self.order[0]] / nodes[:, 0]) ** 2
            parents, values, costs = self.children(costs, ideals, weights, width)
            nodes = np.column_stack([nodes[parents], values])
        ranking = np.argsort(costs, kind="stable")
        integers = nodes[np.ix_(ranking, np.argsort(self.order))]
        scales = nodes[ranking] @ scaling
        return Roundings(costs[ranking], integers.astype(np.int64), integers / scales[:, None])

    def children(
        self, costs: Reals, ideals: Reals, weights: Reals, width: int
    ) -> tuple[Integers, Integers, Reals]:
        """The parents, values and costs of the ``width`` cheapest nodes on the next level.

        Two walkers leave each ideal value, one down and one up, until they pass the cost at which
        the level is full.
        """
        below, largest = self.words.clip(np.floor(ideals)), self.words.largest
        parents = np.tile(np.arange(len(costs)), 2)
        directions = np.repeat([-1, 1], len(costs))
        values = np.concatenate([below, below + 1])
        found = []
        for _ in range(MOST_CHILDREN):
            values = directions * next_sums(directions * values, self.words.terms, 1)
            totals = costs[parents] + weights[parents] * (values - ideals[parents]) ** 2
            fits = np.abs(values) <= largest
            found.append((parents[fits], values[fits], totals[fits]))
            pool = np.concatenate([entry[2] for entry in found])
            cheapest = np.argpartition(pool, min(width, len(pool)) - 1)[:width]
            walking = fits & (totals < pool[cheapest[-1]] if len(pool) > width else True)
            if not walking.any():
                break
            parents, directions = parents[walking], directions[walking]
            values = values[walking] + directions
        parents, values, pool = (
            np.concatenate(part)[cheapest] for part in zip(*found, strict=True)
        )
        return parents, values, pool
