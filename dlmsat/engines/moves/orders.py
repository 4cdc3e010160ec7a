"""The kinds of neighbourhood that the relaxation guides.

Each gives every variable an urge to be free. Those with the least are fixed first, with
propagation, until few are left.
"""

import numpy as np
from scipy.sparse import diags_array

from dlmsat.common.arrays import Indices, Vector
from dlmsat.model.matrix import Matrix
from dlmsat.task.hints import Guide

FRACTIONAL = 0.02  # a relaxed value this far from the model's disagrees with it
NOISE = 0.5  # the deviation of the logarithm of a factor on each variable's key
TOP = 100  # a variable at this place has half the rank of the first
TIGHT = 0.2  # the part of the rows that count as tight
MOST_SPREADS = 12
SPREAD_BEYOND = 4  # heat spreads until it has reached this many times the variables that it needs


class Orders:
    """Each kind takes the values that are to be fixed, and how many variables are to stay free.

    An integer counts as true unless it is 0. Real variables are never fixed, but they link others.
    """

    def __init__(self, matrix: Matrix, random: np.random.Generator) -> None:
        self._matrix, self._random = matrix, random
        self._uses = (
            1.0 * (abs(matrix.program.matrix) + abs(matrix.conditions) > 0)[:, : matrix.variables]
        )
        sizes = self._sizes = self._uses.sum(axis=1)
        self._links = diags_array((sizes > 1) / sizes.clip(min=1)) @ self._uses
        self._degrees = (self._links > 0).sum(axis=0)
        self._is_whole = matrix.program.whole[: matrix.variables]

    def follow(self, guide: Guide | None, start: Vector) -> None:
        """Without a guide, the relaxation is taken to agree with the start."""
        self._start, self._point = start, start[: len(self._is_whole)]
        self._reduced = np.zeros(len(self._point))
        if guide:
            self._point, self._reduced = (
                np.frombuffer(part, np.float32).astype(float) for part in guide[:2]
            )

    def by_price(self, values: Vector, size: int) -> Vector:
        """Those on which the relaxation disagrees, and then those that are cheapest to flip."""
        distance = self._distance(values)
        price = np.abs(self._reduced) * self._noise()
        keys = np.where(distance > FRACTIONAL, distance * self._noise(), -price)
        return ranks(np.where(self._is_whole, keys, -np.inf), self._random)

    def by_tightness(self, values: Vector, size: int) -> Vector:
        """Those that are nearest to one variable by rows with little slack, as in a time window."""
        program, sizes = self._matrix.program, self._sizes
        sums = program.matrix @ self._start
        slack = np.minimum(abs(sums - program.limits[0]), abs(sums - program.limits[1]))
        scale = np.quantile(slack, TIGHT) + 1 if len(slack) else 1
        flows = (sizes > 1) / sizes.clip(min=1) / (1 + slack / scale) ** 2
        heat, degrees = np.zeros(len(values)), self._uses.T @ (flows * sizes) + 1e-9
        heat[self._seed(values)] = 1
        for _ in range(MOST_SPREADS):
            heat += self._uses.T @ (flows * (self._uses @ heat)) / degrees
        return ranks(heat * self._noise(), self._random)

    def by_support(self, values: Vector, size: int) -> Vector:
        """A few true variables that are near each other, and those that could take their place.

        The other true ones are fixed first. In a partition, that rules out most of the rest.
        """
        is_true = self._is_whole & (values != 0)
        true = np.flatnonzero(is_true)
        count = int(np.sqrt(size) * 2 ** self._random.uniform(-1.5, 1.5))
        heat = self._heat(self._seed(values), len(values)) * self._noise()
        dropped = true[
            np.argsort(-heat[true], kind="stable")[: max(2, min(count, len(true) * 2 // 3))]
        ]
        nearness = ranks(self._heat(dropped, size) * self._noise(), self._random)
        keys = np.where(is_true, -1, nearness * self.by_price(values, size))
        keys[dropped] = 2
        return keys

    def by_rows(self, rows: Indices, values: Vector, size: int) -> Vector:
        """Those that are nearest to these rows, and the nearest few that are true."""
        seeds = np.flatnonzero(self._uses[rows].sum(axis=0))
        keys = ranks(self._heat(seeds, size) * self._noise(), self._random)
        true = np.flatnonzero(self._is_whole & (values != 0))
        keys[true[np.argsort(-keys[true])[: int(np.sqrt(size))]]] = 2
        return keys

    def _distance(self, values: Vector) -> Vector:
        return np.asarray(self._is_whole * abs(self._point - values).clip(max=1))

    def _noise(self) -> Vector:
        return self._random.lognormal(0, NOISE, len(self._is_whole))

    def _seed(self, values: Vector) -> Indices:
        """A variable, most likely one on which the relaxation disagrees."""
        odds = self._distance(values) + self._is_whole * (FRACTIONAL * (values != 0) + 1e-6)
        return np.array([np.argmax(odds / self._random.exponential(size=len(odds)))])

    def _heat(self, seeds: Indices, size: int) -> Vector:
        """What reaches each variable if the seeds are warm, and short constraints conduct best."""
        heat = np.zeros(len(self._is_whole))
        heat[seeds] = 1
        for spread in range(MOST_SPREADS):
            heat += self._links.T @ (self._links @ heat) / (1 + self._degrees)
            if spread and np.count_nonzero(heat * self._is_whole) >= min(
                SPREAD_BEYOND * size, self._is_whole.sum()
            ):
                break
        return heat


def ranks(keys: Vector, random: np.random.Generator) -> Vector:
    """Each key's place, from near 0 to 1 for the highest, on a scale that favours the top."""
    shuffled = random.permutation(len(keys))
    places = np.empty(len(keys))
    places[shuffled[np.argsort(-keys[shuffled])]] = np.arange(len(keys))
    return 1 / (1 + places / TOP)
