"""Where the variables may lie: bounds, integrality, grids and lists of values."""

import copy
from collections.abc import Mapping
from typing import Any

import numpy as np

from dlmsat.common.arrays import Mask, Vector
from dlmsat.common.errors import InputError

Box = tuple[Vector, Vector]  # lower and upper bounds

DEFAULT_REACH = 100.0
NO_BOUND = 1e20  # as in AMPL and most solvers, a bound this large is none
MOST_GRID_POINTS = 2.0**53


class EmptyRange(InputError):
    """A variable or a constraint has no allowed value, so the problem is infeasible."""


def as_vector(items: Any, size: int | None, name: str) -> Vector:
    """``items`` as one number for each variable. A single number stands for all of them."""
    try:
        vector = np.array(items, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be numbers, not {items!r:.60}") from None
    if vector.ndim > 1:
        raise InputError(f"{name} must have one dimension, not the shape {vector.shape}")
    if size is not None and vector.size not in (1, size):
        raise InputError(f"{name} has {vector.size} items where {size} are needed")
    if np.isnan(vector).any():
        raise InputError(f"{name} must not hold NaN or None")
    return np.broadcast_to(vector, vector.size if size is None else size).copy()


def read_bounds(bounds: Any, size: int | None) -> tuple[Vector, Vector]:
    if bounds is None:
        if size is None:
            raise InputError("give bounds or x0, so that the number of variables is known")
        return np.full(size, -np.inf), np.full(size, np.inf)
    if hasattr(bounds, "lb"):
        lower, upper = bounds.lb, bounds.ub
        size = size if np.size(lower) == 1 else None
    else:
        try:
            lower = [-np.inf if low is None else low for low, _ in bounds]
            upper = [np.inf if high is None else high for _, high in bounds]
        except (TypeError, ValueError):
            message = "bounds must be Bounds, or a (lower, upper) per variable; a start is x0=..."
            raise InputError(message) from None
        size = None
    return as_vector(lower, size, "the lower bounds"), as_vector(upper, size, "the upper bounds")


def unrounded(bounds: Vector) -> Vector:
    """A bound of an integer that floating point has left a hair off is the whole number."""
    return np.where(np.isclose(bounds, bounds.round(), rtol=0, atol=1e-6), bounds.round(), bounds)


class Domain:
    """The checked bounds, grids and start of a problem.

    ``lower`` and ``upper`` may be infinite. ``steps`` is 0 for a variable that is on no grid.
    """

    def __init__(
        self,
        bounds: Any,
        x0: Any = None,
        integrality: Any = None,
        grid: Any = None,
        names: list[str] | None = None,
    ) -> None:
        start = None if x0 is None else as_vector(x0, None, "x0")
        self.lower, self.upper = read_bounds(bounds, None if start is None else start.size)
        self.size = self.lower.size
        if self.size == 0:
            raise InputError("the problem has no variables")
        self.named = names is not None
        self.names = names or [f"x[{i}]" for i in range(self.size)]
        self.lower[self.lower <= -NO_BOUND] = -np.inf
        self.upper[self.upper >= NO_BOUND] = np.inf
        self.refuse(
            self.lower > self.upper, "has its lower bound above its upper bound", EmptyRange
        )
        self.refuse(
            (self.lower == np.inf) | (self.upper == -np.inf), "has no finite value", EmptyRange
        )
        self.steps = np.zeros(self.size)
        self.lists: dict[int, Vector] = {}
        if integrality is not None:
            self.set_integers(as_vector(integrality, self.size, "integrality"))
        for i, allowed in self.grid_entries(grid):
            self.set_grid(i, allowed)
        self.align_upper_bounds()
        self.start = None if start is None else self.checked_start(start)

    def refuse(self, faulty: Mask, fault: str, kind: type[InputError] = InputError) -> None:
        if faulty.any():
            raise kind(f"variable {self.names[faulty.argmax()]} {fault}")

    def set_integers(self, marks: Vector) -> None:
        self.refuse((marks != 0) & (marks != 1), "has an integrality other than 0 or 1")
        whole = marks == 1
        self.lower[whole] = np.ceil(unrounded(self.lower[whole])) + 0.0  # which is not -0.0
        self.upper[whole] = np.floor(unrounded(self.upper[whole]))
        self.steps[whole] = 1
        self.refuse(self.lower > self.upper, "has no integer between its bounds", EmptyRange)

    def grid_entries(self, grid: Any) -> list[tuple[int, Any]]:
        if grid is None:
            return []
        if not isinstance(grid, Mapping):
            entries = list(grid) if np.iterable(grid) else [grid] * self.size
            if len(entries) != self.size:
                raise InputError(f"grid has {len(entries)} items for {self.size} variables")
            grid = dict(enumerate(entries))
        for i in grid:
            if i not in range(self.size):
                raise InputError(f"grid names variable {i!r}, but there are {self.size}")
        return [(int(i), allowed) for i, allowed in grid.items() if allowed is not None]

    def set_grid(self, i: int, allowed: Any) -> None:
        name = f"the grid of {self.names[i]}"
        is_list = np.iterable(allowed)
        numbers = as_vector(list(allowed) if is_list else allowed, None, name)
        if not np.isfinite(numbers).all() or (not is_list and numbers[0] < 0):
            raise InputError(f"{name} must be a step of 0 or more, or a list of finite values")
        if self.steps[i] and (numbers % 1).any():
            raise InputError(f"{name} has fractions, but the variable is an integer")
        if not is_list:
            self.steps[i] = numbers[0] or self.steps[i]
            return
        values = np.unique(numbers[(self.lower[i] <= numbers) & (numbers <= self.upper[i])])
        if values.size == 0:
            raise EmptyRange(f"{name} has no value between the bounds")
        self.lists[i] = values
        self.lower[i], self.upper[i], self.steps[i] = values[0], values[-1], 0

    def align_upper_bounds(self) -> None:
        """Lower each upper bound to the last point of its grid, allowing for rounding."""
        on_grid = (self.steps > 0) & np.isfinite(self.upper - self.lower)
        with np.errstate(all="ignore"):
            steps = np.where(on_grid, (self.upper - self.lower) / self.steps, 0)
        self.refuse(steps > MOST_GRID_POINTS, "has more than 2^53 values")
        last = self.lower + np.floor(steps + 1e-6) * self.steps
        np.minimum(self.upper, last, out=self.upper, where=on_grid)

    def checked_start(self, start: Vector) -> Vector:
        if start.size != self.size:
            raise InputError(f"x0 has {start.size} items for {self.size} variables")
        self.refuse(np.isinf(start), "starts at infinity")
        return np.clip(start, self.lower, self.upper)

    def starting_at(self, x0: Any) -> "Domain":
        domain = copy.copy(self)
        domain.start = self.checked_start(as_vector(x0, None, "x0"))
        return domain

    @property
    def bounded(self) -> bool:
        return bool(np.isfinite(self.upper - self.lower).all())

    def within(self, lower: Vector, upper: Vector) -> "Domain":
        """The domain with narrower bounds, which lie on its grids."""
        domain = copy.copy(self)
        domain.lower, domain.upper = lower, upper
        domain.start = None if self.start is None else np.clip(self.start, lower, upper)
        return domain

    def centre(self, around: Vector | None = None) -> Vector:
        """``around``, or else the start, or else the allowed point nearest to 0."""
        centre = self.start if around is None else around
        return np.clip(0.0, self.lower, self.upper) if centre is None else centre

    def search_range(
        self, reach: float | Vector = DEFAULT_REACH, around: Vector | None = None
    ) -> tuple[Vector, Vector]:
        """The bounds, with each missing one ``reach`` beyond twice the size of the centre."""
        centre = self.centre(around)
        span = reach * np.maximum(1, self.steps) + 2 * np.abs(centre)
        lower = np.where(np.isfinite(self.lower), self.lower, centre - span)
        upper = np.where(np.isfinite(self.upper), self.upper, centre + span)
        endless = (self.steps > 0) & np.isinf(self.upper - self.lower)
        ends, step = [self.lower, self.upper], self.steps[endless]
        origin = np.select(list(np.isfinite(ends)), ends)[endless]
        for end in (lower, upper):
            steps = np.round((end[endless] - origin) / step)
            end[endless] = origin + step * np.clip(steps, -(2.0**51), 2.0**51)
        return lower, upper

    def values(self, i: int) -> Vector:
        """Every value of a bounded discrete variable."""
        if i in self.lists:
            return self.lists[i]
        count = 1 + round((self.upper[i] - self.lower[i]) / self.steps[i])
        values: Vector = np.minimum(self.lower[i] + self.steps[i] * np.arange(count), self.upper[i])
        return values

    def sample(self) -> Vector:
        """An allowed point: near the start, or else near the middle of the search range."""
        lower, upper = self.search_range()
        x = (lower + upper) / 2 if self.start is None else self.start.copy()
        on_grid = self.steps > 0
        least, step = lower[on_grid], self.steps[on_grid]
        x[on_grid] = least + step * np.round((x[on_grid] - least) / step)
        for i, values in self.lists.items():
            x[i] = values[np.abs(values - x[i]).argmin()]
        return np.clip(x, lower, upper)

    def neighbour(self, i: int, x: float, direction: int = 1) -> float:
        """An allowed value of variable ``i`` close to ``x``, if possible in ``direction``."""
        if i in self.lists:
            gaps = direction * (self.lists[i] - x)
            others = self.lists[i][gaps > 0 if (gaps > 0).any() else gaps < 0]
            return float(others[np.abs(others - x).argmin()]) if others.size else x
        step = direction * (self.steps[i] or 2.0**-26 * max(self.unit(i), abs(x)))
        moved = x + step if self.lower[i] <= x + step <= self.upper[i] else x - step
        return float(min(max(moved, self.lower[i]), self.upper[i]))

    def unit(self, i: int) -> float:
        """1, unless the bounds or the start show that variable ``i`` is far smaller."""
        start = 0 if self.start is None else abs(self.start[i])
        return float(min(1, self.upper[i] - self.lower[i], 1e3 * start or 1))
