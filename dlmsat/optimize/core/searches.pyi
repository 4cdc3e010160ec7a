from typing import Any

from dlmsat.common.arrays import Vector
from dlmsat.optimize.core.problem import Problem
from dlmsat.optimize.core.run import Run

def deepened_length(first: int, doublings: int) -> int: ...

class Point:
    def __init__(self, problem: Problem, x: Vector) -> None: ...
    x: Vector
    values: Vector
    multipliers: Vector

def descend(run: Run, start: Point, probes: int, rules: dict[str, Any]) -> None: ...
def repair(
    run: Run,
    start: Point,
    probes: int,
    goal: float,
    gain: float,
    bounds: tuple[Vector, Vector],
    held: int | None = None,
) -> None: ...
def anneal(
    run: Run,
    start: Point,
    probes: int,
    balanced: bool = True,
    paired: bool = False,
    hottest: float = 0,
) -> None: ...
def evolve(run: Run, start: Point, probes: int, population: int) -> None: ...
def anneal_and_evolve(
    run: Run, start: Point, probes: int, population: int, balanced: bool
) -> None: ...
def evolve_differentially(run: Run, start: Point, probes: int) -> None: ...
def walk(run: Run, start: Point, probes: int) -> None: ...
