"""What a host and its worker tell each other about the engines that run there."""

from typing import Any, NamedTuple

# To the worker


class Start(NamedTuple):
    """The formula, and the settings that engines read."""

    formula: tuple[Any, ...]  # all of it, or if it is plain and may grow, its outline
    with_proof: bool
    seed: int
    stream: int
    simplify: bool
    once: bool
    exact: bool
    gap: float | None
    without: str


class Clauses(NamedTuple):
    packed: bytes


class Rows(NamedTuple):
    rows: bytes
    terms: bytes


class Turn(NamedTuple):
    """For the engine of this module and class. The last five are None unless they are new."""

    number: int
    engine: tuple[str, str]
    call: int
    work: int
    variables: int
    assumptions: list[int]
    bound: float
    advice: tuple[int, float, str] | None
    values: bytes | None
    closest: bytes | None
    units: tuple[int, ...] | None
    guide: tuple[bytes, bytes, float] | None
    rival: bytes | None


class Drop(NamedTuple):
    """The engine is to free all that it holds."""

    engine: tuple[str, str]


class Stop(NamedTuple):
    """Like any message, it ends the turn that is under way."""


# To the host


class Model(NamedTuple):
    call: int
    values: bytes
    engine: str


class Bound(NamedTuple):
    call: int
    cost: float
    engine: str


class Refutation(NamedTuple):
    call: int
    core: list[int]
    engine: str


class Ray(NamedTuple):
    """``direction`` has a numerator and a denominator for each variable."""

    call: int
    values: bytes
    direction: dict[int, tuple[int, int]]
    engine: str


class Done(NamedTuple):
    """The end of a turn, with the hints that it has added."""

    call: int
    turn: int
    work: int
    counts: tuple[int, int]  # of flips and iterations
    units: tuple[int, ...]
    depth: float | None
    advice: tuple[int, float, str] | None
    bound: float | None


class Unwritable(NamedTuple):
    """The proof could not be written."""

    errno: int | None
    cause: str | None


Request = Start | Clauses | Rows | Turn | Drop | Stop
Message = Request | Model | Bound | Refutation | Ray | Done | Unwritable
KINDS = Message.__args__


def packed(message: Message) -> tuple[Any, ...]:
    """A plain tuple, as :mod:`marshal` needs."""
    return KINDS.index(type(message)), *message


def unpacked(fields: tuple[Any, ...]) -> Message:
    message: Message = KINDS[fields[0]](*fields[1:])
    return message
