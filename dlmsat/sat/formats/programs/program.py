"""A linear program as its file states it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dlmsat.sat.modelling.sums import Exact, exact

Range = tuple[Exact | None, Exact | None]
"""A lower and an upper bound. None is no bound."""


def as_printed(number: float) -> Exact:
    return int(number) if number.is_integer() and abs(number) < 2**53 else exact(number, "number")


@dataclass
class Program:
    """Minimise or maximise ``costs @ x + constant``, with ``matrix @ x`` within ``limits``.

    ``matrix`` is a sparse array of floats with at most one entry in each place, and ``meaning``
    gives the exact number that each stands for. ``whole`` marks the integer variables.
    """

    names: list[str]
    bounds: list[Range]
    whole: list[bool]
    labels: list[str]
    limits: list[Range]
    matrix: Any
    costs: list[Exact]
    constant: Exact
    maximizes: bool
    meaning: Callable[[float], Exact] = as_printed
