"""A run, and what comes of it."""

from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from dlmsat.common.errors import InputError
from dlmsat.sweep.instances import Instance
from dlmsat.sweep.solver import Solver


class Unreadable(InputError):
    """An instance cannot be used, which spoils its own runs only."""


class Outcome(StrEnum):
    SATISFIABLE = "satisfiable"  # with a verified model, and in MAX-SAT a verified cost
    OPTIMUM = "optimum"  # likewise, and said to be the least
    UNBOUNDED = "unbounded"  # likewise, and said to have better ones without end
    UNSATISFIABLE = "unsatisfiable"
    UNKNOWN = "unknown"
    TIMEOUT = "timeout"
    MEMORY = "memory"
    CRASH = "crash"
    WRONG = "wrong"


class Run(NamedTuple):
    solver: Solver
    instance: Instance
    seed: int
    target: Decimal | None  # the run is stopped at this cost


class Result(NamedTuple):
    """A row of the store. Costs are text, because they can be exact beyond 64 bits."""

    weighted: bool
    outcome: Outcome
    detail: str
    cost: str | None
    exit_status: int
    wall_seconds: float
    cpu_seconds: float
    peak_bytes: int
    engine: str | None
    flips: int | None
    trace: str  # JSON: [seconds, cost] of the claimed improvements
    host: str
    margin: float = 0.0  # a cost that is no further below this one counts as the same
