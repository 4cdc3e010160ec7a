"""What an engine's first share and its turn depend on, beside its line in the registry.

The rule of ``csrc/common/rota.h`` then shares out the work. Work is counted in units of about 4 ns,
so a second is about 250,000,000.
"""

from math import inf

from dlmsat._core import Formula, is_plain, structure_of
from dlmsat.common.cores import usable_cores
from dlmsat.engines.bases.engine import Engine
from dlmsat.portfolio.registry import Entry
from dlmsat.task.hints import Structure
from dlmsat.task.limits import SECONDS_PER_WORK
from dlmsat.task.settings import LARGEST_COUNT
from dlmsat.task.task import OPENING, Task

# fmt: off
TRIAL = 1_000_000_000               # about as long as a first share stands without a gain
PROMISE = 4                         # multiplies the share of an engine that is on course to finish
OUTLOOK = 2                         # it is if this many doublings like the last close the gap
CLOSE = 0.01                        # within this gap, a stalled search multiplies it once more
FEW_CORES = 0.001                   # for each soft clause
LOADING_DISCOUNT = 1 / 3            # loading is paid once, so only this part holds an engine back
POOR_VIEW = 1 / 8                   # multiplies the shares on clauses that encode wide integers
FAIR_TURN = 100_000_000             # the others get this much to refute a verdict of HiGHS,
FAIR_PART = 1 / 4                   # or this part of its work if that is more

# The search for a first model. Local search and the conflict-driven solver divide their shares by
# odds. The wrong engine's part is what a mistake costs, so only plain evidence makes them long.
LONGEST_ODDS = 9
LONGEST_ODDS_UNLESS_UNIFORM = 2.5
LEAST_ODDS_IF_UNIFORM = 0.5         # where a model exists, local search nearly always wins there
EVEN_GATES = 0.04                   # this part of the variables as gates halves the odds
EVEN_DEPTH = 19                     # a tree of this depth is searched in seconds
NEAR = 5                            # a search that stalls with more false clauses seldom arrives
STALL = 4                           # it has stalled after this much more work without halving them
FIRST_DESCENT = 1.5                 # flips for each variable
ODDS_IF_STUCK_AT_ONCE = 0.5         # one clause short from the start suggests a counting argument
HALF_LIFE = 100_000_000             # odds against local search double after this much of it
LEAD_TO_DOUBLE = 4                  # a pause restarts CaDiCaL, so with this lead its turns double

# A series of calls. The favourite is the engine whose answers have lately been the cheapest.
RECENT_CALLS = 48                   # its share is multiplied by at most this

# Workers.
SHORTEST_TURN_IN_WORKER = 10_000_000  # long beside the cost of a message
TURN_BESIDE_WORKERS = 1 << 20       # a few milliseconds, so that their reports do not wait
LONGEST_TURN_OF_COPIES = 50_000_000  # so that they soon hear of each other's solutions
MOST_COPIED_LITERALS = 30_000_000   # in all workers; further cores go to threads, which share one
OVERRUN_SECONDS, OVERRUN = 1, 2     # a worker is frozen after these, and so many times its turn
# fmt: on


class Record:
    """How an engine has fared. It stays in the caller's process, wherever the engine runs.

    Attributes:
        copies: Those for further cores. They and the original have one share together.
        pending: The length of its turn that is under way in the background.
        work, turns, failures: In this call.
        bounds: Its work and its own bound on the cost, each time that it raised that.
        efficiency: Its answers for each unit of work, in the recent calls that it had a part in.
    """

    def __init__(self, engine: Engine, entry: Entry, is_copy: bool = False) -> None:
        self.engine, self.entry, self.is_copy = engine, entry, is_copy
        self.copies: list[Record] = []
        self.is_dismissed = False
        self.recent_work = self.recent_answers = self.efficiency = 0.0
        self.end_call(False)

    @property
    def team(self) -> list["Record"]:
        return [self, *self.copies]

    def end_call(self, answered: bool) -> None:
        self.recent_answers = faded(self.recent_answers + answered)
        self.recent_work = faded(self.recent_work)
        self.efficiency = self.recent_answers / (1 + self.recent_work)
        self.work = self.turns = self.failures = self.pending = 0
        self.bounds: tuple[tuple[int, float], ...] = ()

    def is_on_course(self) -> bool:
        """Whether its bound rose so fast in the last half of its work that it may meet the cost."""
        halfway = [bound for at, bound in self.bounds if at <= self.work // 2]
        if not halfway:
            return False
        last = self.bounds[-1][1]
        return bool(self.engine.incumbent.cost - last <= OUTLOOK * (last - halfway[-1]))


def first_share(record: Record, has_verdict: bool) -> float:
    engine, task = record.engine, record.engine.task
    if not engine.has_work():
        return 0
    share = record.entry.share_on(task.traits.kind)
    if record.entry.part in ("satisfy", "cdcl", "partner"):
        odds = odds_on_local_search(task)
        return 2 * share * (odds if record.entry.part == "satisfy" else 1) / (1 + odds)
    if record.entry.part == "rc2" and needs_few_cores(task):
        return share * PROMISE**2
    is_promising = engine.is_promising() or record.is_on_course() or (has_verdict and engine.proves)
    return share * (PROMISE if is_promising else 1) * (PROMISE if is_closing_in(record) else 1)


def needs_few_cores(task: Task) -> bool:
    """Each core raises the bound by at least 1. A nearly satisfiable formula, such as a circuit
    with a fault, has few cores, and local search gets near its optimum only very slowly."""
    gap = cost_in(task) - task.incumbent.bound
    return gap < FEW_CORES * task.traits.soft_clauses and not task.traits.specialist


def is_closing_in(record: Record) -> bool:
    """Whether it checks a verdict, or its own bound is close to a cost that has stopped falling."""
    engine, task = record.engine, record.engine.task
    if not (engine.advises and (record.bounds or task.hints.advice)):
        return False
    cost = cost_in(task)
    return bool(task.hints.advice) or (
        task.has_stalled and cost - record.bounds[-1][1] <= CLOSE * abs(cost) < inf
    )


def cost_in(task: Task) -> float:
    return inf if task.incumbent.values is None else float(task.incumbent.cost)


def is_late(record: Record) -> bool:
    """Such an engine goes only if no other can."""
    return (record.is_copy or "late" in record.entry.words) and record.engine.task.is_opening


def delay_of(record: Record, member: Record) -> float:
    """The work that its team must have earned before this member's turn."""
    unbooked = sum(each.pending for each in record.team if each.engine.busy)
    return unbooked + LOADING_DISCOUNT * member.engine.backlog()


def odds_on_local_search(task: Task) -> float:
    """A product of three factors: for the solver's depth, the search's distance, and the gates."""
    hints, formula, descent, settings = task.hints, task.formula, task.hints.descent, task.settings
    if (
        formula.rows
        or task.limits.work < OPENING
        or not descent.work
        or not settings.partnered
        or "evidence" in settings.without
    ):
        return 1
    if formula.literals > 2 * hints.structure.literals:
        hints.structure = Structure(formula.literals, *structure_of(formula, task.budget))
    is_stalled = descent.work > STALL * descent.marked_at + OPENING
    odds = LONGEST_ODDS if hints.depth is None else (hints.depth / EVEN_DEPTH) ** 4
    if hints.structure.is_uniform:
        odds = min(max(odds, LEAST_ODDS_IF_UNIFORM), LONGEST_ODDS)
    else:
        odds = min(odds, LONGEST_ODDS_UNLESS_UNIFORM)
        if is_stalled and descent.false > NEAR:
            odds *= (NEAR / descent.false) ** 2
    odds /= 1 + (hints.structure.gates / EVEN_GATES) ** 2
    if is_stalled and descent.mark == 1 and descent.sweeps < FIRST_DESCENT:
        odds = min(odds, ODDS_IF_STUCK_AT_ONCE)
    if odds < 1:
        odds /= 1 + descent.work / HALF_LIFE
    return max(odds, 1 / LONGEST_ODDS)


def turn_length(record: Record, beside_workers: bool) -> int:
    entry, task = record.entry, record.engine.task
    doubles = (
        entry.part == "cdcl"
        and task.traits.kind == "sat"
        and LEAD_TO_DOUBLE * odds_on_local_search(task) < 1
    )
    work = int(entry.turn + (1 if doubles else entry.growth) * record.work)
    if record.engine.in_worker() and beside_workers and task.traits.kind == "sat":
        return LARGEST_COUNT if task.settings.once else max(work, SHORTEST_TURN_IN_WORKER)
    if record.engine.in_worker():
        is_shared = (record.is_copy or record.copies) and entry.part != "cdcl"
        return max(
            min(work, LONGEST_TURN_OF_COPIES) if is_shared else work, SHORTEST_TURN_IN_WORKER
        )
    return min(work, TURN_BESIDE_WORKERS) if beside_workers else work


def longest_turn(task: Task, work: int) -> float:
    """The processor seconds after which a worker that has not ended its turn is frozen.

    A library may go on for many seconds without asking whether to stop. CaDiCaL does not.
    """
    if task.traits.kind == "sat":
        return inf
    return OVERRUN_SECONDS + OVERRUN * SECONDS_PER_WORK * work


def searches_among(threads: int, task: Task) -> int:
    """How many threads local search has to itself under ``auto``, its first included.

    Plain clauses give no sign of what pays, so there they alternate with complete solvers.
    Otherwise threads are for what is too large to copy into a worker for each core.
    """
    formula = task.formula
    if threads == 1 or task.traits.kind == "large":
        return threads
    workers = min(max(usable_cores(), 2), 2 + MOST_COPIED_LITERALS // (1 + formula.literals))
    if is_decision(formula):
        return threads - (1 if task.settings.proof else min(threads // 2, workers))
    return threads - min(threads, workers) + 1


def is_decision(formula: Formula) -> bool:
    return is_plain(formula) and not formula.weighted


def copies_of(entry: Entry, task: Task) -> int:
    """One for each core. A limit on flips is kept by the searches of this process alone."""
    settings = task.settings
    if "copied" not in entry.words or settings.scheduler is not None:
        return 1
    if is_decision(task.formula):
        return max(1, settings.cores - 1) if entry.part == "cdcl" else 1
    is_counted = (settings.max_flips, settings.max_iterations) != (None, None)
    return 1 if is_counted and not entry.load().movable else settings.cores


def fair_turn(adviser: Record) -> float:
    return max(min(FAIR_TURN, 2 * adviser.work), FAIR_PART * adviser.work)


def faded(amount: float) -> float:
    """What is left of it after one more call."""
    return amount * (1 - 1 / RECENT_CALLS)


def favour(recent_calls: float, recent_work: float, work: int) -> float:
    """What the favourite's share gains, as a multiple. It fades as a call outlasts recent ones."""
    return recent_calls * recent_work / (1 + recent_work + RECENT_CALLS * work / 4)
