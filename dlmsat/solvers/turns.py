"""Which of two engines goes next, over a long series of calls.

Each engine has a price: the work it has done lately for each answer that it gave. The cheaper one
gets the turn. With no answers yet, that shares work equally. Once one engine has given n answers,
the other gets about an n-th of the work, which is enough to notice when things change.
"""

from dlmsat._base import Budget

MEMORY = 32  # about this many calls count as recent
FADING = 1 - 1 / MEMORY
SHORT_CALL = 30_000_000  # work; a tenth of a second


class Engine:
    """What takes turns. ``work`` and ``answers`` are recent totals, in which old calls fade."""

    name: str
    shortest_turn: int
    growth: float  # a turn is longer by this share of the engine's recent work
    forgiving = FADING  # what is left of its work after a call that the other engine answered

    def __init__(self) -> None:
        self.work = 0.0
        self.answers = 0.0
        self.all_answers = 0

    def backlog(self) -> int:
        """The work of taking in the clauses that the engine has not seen yet."""
        raise NotImplementedError

    def turn(self, assumptions: list[int], work: int, budget: Budget) -> bool | None:
        """Search for about this much work, and add what it took to ``self.work``."""
        raise NotImplementedError


def cheaper(first: Engine, second: Engine, history: float) -> Engine:
    """The engine with the lower price. ``history`` is their joint work when this call began.

    Earlier answers say little about a call that has outlasted all those calls together, so they
    count for less as it goes on. Loading is paid once, so it is spread over the calls to come,
    which are taken to be as many as there have been.
    """
    relevance = (history + SHORT_CALL) / (first.work + second.work + SHORT_CALL)
    calls = 1 + relevance * (first.all_answers + second.all_answers)
    first_price = first.work / (1 + relevance * first.answers) + first.backlog() / calls
    second_price = second.work / (1 + relevance * second.answers) + second.backlog() / calls
    return first if first_price < second_price else second


def turn_length(engine: Engine) -> int:
    """Turns grow geometrically, so a long call has few of them."""
    return engine.shortest_turn + int(engine.growth * engine.work)


def credit(winner: Engine, loser: Engine) -> None:
    winner.work *= FADING
    winner.answers = winner.answers * FADING + 1
    winner.all_answers += 1
    loser.work *= loser.forgiving
    loser.answers *= FADING
