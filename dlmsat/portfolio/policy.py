"""Who gets how much work. All of that is decided here.

An engine that has something to do gets work in proportion to its share. The table of constants
comes first, then a function for each role's share, and at the end the table of roles. Work is
counted in units of about 3 ns, so a second is about 300,000,000.
"""

from collections.abc import Callable
from math import inf, log1p, sqrt
from typing import NamedTuple

from dlmsat._core import count_terms, is_plain, structure_of, whole_total
from dlmsat.portfolio.record import Record
from dlmsat.task.hints import Structure
from dlmsat.task.incumbent import NO_COST
from dlmsat.task.limits import SECONDS_PER_WORK
from dlmsat.task.task import Task

# fmt: off
# The opening. Starting a worker and loading it takes about this long, so easy formulas go without.
OPENING = 10_000_000
OPENING_PER_LITERAL = 60
LOADING_DISCOUNT = 1 / 3            # loading is paid once, so only this part holds an engine back
SIMPLIFY_AFTER = 3_000_000          # about the least work that simplifying takes
SIMPLIFY_AFTER_PER_LITERAL = 30

# The search for a first model. Local search and the conflict-driven solver divide one share by
# odds. The wrong engine's part is what a mistake costs, so only plain evidence makes them long.
FIRST_MODEL = 1.55                  # the share of the two together
LONGEST_ODDS = 9
LONGEST_ODDS_UNLESS_UNIFORM = 2.5
LEAST_ODDS_IF_UNIFORM = 0.5         # where a model exists, local search nearly always wins there
EVEN_GATES = 0.04                   # this part of the variables as gates halves the odds
EVEN_DEPTH = 19                     # a tree of this depth is searched in seconds
NEAR = 5                            # a search that stalls with more false clauses seldom arrives
STALL = 4                           # it has stalled after this much more work without halving them
FIRST_DESCENT = 1.5                 # flips for each variable
ODDS_IF_STUCK_AT_ONCE = 0.5         # one clause short from the start suggests a counting argument
LEAD_TO_DOUBLE = 4                  # a pause restarts CaDiCaL, so with this lead its turns double

# Lowering the cost. A reward of up to 1 is added to each of these shares.
LEAST = 0.15                        # keeps an engine in the game, at little cost to the others
FORGETTING = 3                      # a gain fades as the call's work to this power
DLM, DLM_WITHOUT_CHAINS = 0.3, 1.5  # without chains of implications, little else helps
LINEAR_SEARCH = 0.45                # its gains come late, too late to earn it a reward

# Local search over rows. It leads during a trial, and then until it stops lowering the cost.
ROWS_EAGER, ROWS_STEADY = 4.0, 2.0
PAYING = 4                          # the weight of a reward, for it and for guided moves
ROWS_TRIAL = 300_000_000
COUNTERS_EAGER, COUNTERS_STEADY = 2, 0.4  # with rows that were recovered from counters
COUNTERS_TRIAL = 600_000_000
NO_COUNTERS = 1 / 15                # of local search's share; it does well on groups by itself

# A few rows among many clauses. The first model is then sought much as if there were no rows.
FEW_TERMS = 0.01                    # of the literals
SIMPLIFY_WITHOUT_MODEL_PER_LITERAL = 300  # it takes seconds, so the searches have a try first

# The perturbation of the costs. Its first model takes some hundreds of sweeps over all literals.
PERTURBING_EAGER, PERTURBING_STEADY = 4.0, 0.3
PERTURBING_TRIAL_PER_LITERAL = 1000  # each gain extends the trial to twice the work so far

# Proofs. An engine gets most while it is on course to finish.
QUICK_TRY = 2_000_000               # proves tiny problems
CORES_AT_FIRST = 5                  # during the quick try
ON_COURSE = 1.5
CORES_PATIENT = 0.4
CORES_PATIENCE = 4_000_000_000
CORES_PATIENCE_WITHOUT_MODEL = 10_000_000
OUTLOOK = 2                         # on course if this many doublings like the last close the gap
FEW_CORES = 30                      # or if this many cores in all do, each as heavy as the last
BRANCHING_OFF_COURSE = 0.05         # it learns nothing, so it seldom recovers

# The relaxation. It is of most use where its solution guides the neighbourhood search.
RELAXING_EAGER, RELAXING_STEADY = 2.0, 0.2
RELAXING_IDLE = 0.02                # after a trial that has shown no promise
RELAXING_TRIAL_PER_LITERAL = 300    # about as many iterations
RISE = 0.1                          # it stays eager while doubled work closes this much of the gap

# The neighbourhood search, once it has a guide. Over clauses, local search is hard to beat.
GUIDED_OVER_ROWS, GUIDED_OVER_CLAUSES = 4.0, 1.0  # during the trial
GUIDED_TRIAL = 900_000_000          # a dozen moves; each gain extends it to twice the work so far
GUIDED_AFTER_TRIAL = 1 / 4          # of those shares,
GUIDED_WITHOUT_MODEL = 1 / 2        # or this part while there is no model,
GUIDED_BLINDLY = 1 / 10             # or this part with a bound of 0, when the guide says little,
SIMPLEX_TRIAL = 400_000_000         # once the simplex method has had this chance to raise it
MOVE_FADING = 0.7                   # of a kind of move's record of success, with each move
MOVE_FAVOUR = 20                    # what a perfect record adds to a share of 1
LEAST_EFFORT = 80_000_000           # of the solver of a part,
EFFORT_PART = 1 / 30                # or this part of the work of all moves so far
CORE_SEARCH = 1.0                   # under `dlm`, which has only the moves that it solves itself

# HiGHS.
MIP_UNTRIED = 0.6                   # its first turn often ends the run
MIP_CLOSING = 0.8                   # it is on course if a turn leaves this part of its gap
MIP_LEADING = 4                     # for a proof, if the cost has stopped falling
STAGNATION = 900_000_000            # (twice the work until the last gain, and this much more)
MIP_NEAR, BOUND_NEAR = 0.15, 0.98   # and either its own gap is small, or the exact bound is near
MIP_IF_STALLED = 1.5                # over rows, if the cost has stopped falling and neither holds
MIP_CHECKING = 8                    # a second run that agrees will end the run
FAIR_TURN = 100_000_000             # the exact engines then get this much to confirm or refute it,
FAIR_PART = 1 / 4                   # or this part of HiGHS's work if that is more,
EXAMINING = 10                      # with this share each

# Covers and cuts, which have no chains of implications. On large ones, engines in workers take
# several times the memory of local search. They are of use only for a proof, which is rare.
LARGE_LITERALS, LARGE_VARIABLES = 30_000, 2000
WORKERS_WAIT = 10_000_000_000       # unless a proof is in reach
USELESS = 1_500_000_000             # after this much work in vain, an engine gives up its worker,
RETURN = 4                          # until the call has done this many times its work so far

# A series of calls. The favourite is the engine whose answers have lately been the cheapest.
RECENT_CALLS = 48                   # its share is multiplied by at most this
FADING = 1 - 1 / RECENT_CALLS

# Workers.
SHORTEST_TURN_IN_WORKER = 10_000_000  # long beside the cost of a message
TURN_BESIDE_WORKERS = 1 << 20       # a few milliseconds, so that their reports do not wait
MOST_CORES_FOR_WORKERS = 4          # a weighted formula gives them up to two thirds of its threads
OVERRUN_SECONDS, OVERRUN = 2, 5     # a worker is frozen after these, and so many times its turn
MIP_OVERRUN_SECONDS = 1             # HiGHS overruns often, so it is frozen this long after its turn
# fmt: on


def share_of(task: Task, record: Record, has_verdict: bool) -> float:
    """The work that an engine gets, relative to the others."""
    engine, role = record.engine, ROLES[record.engine.role]
    takes_part = task.limits.work >= record.returns_at and engine.has_work()
    share = role.share(task, record) if takes_part else 0
    if share and role.waits and role.waits(task):
        return 0
    return max(share, EXAMINING) if share and engine.proves and has_verdict else share


def is_large_without_chains(task: Task) -> bool:
    return task.formula.literals >= LARGE_LITERALS and not task.has_chains


def workers_wait(task: Task) -> bool:
    return task.limits.work < WORKERS_WAIT and is_large_without_chains(task)


def provers_wait(task: Task) -> bool:
    """A proof is in reach with few cores, or with few variables and a tight relaxation."""
    formula, incumbent = task.formula, task.incumbent
    if not workers_wait(task):
        return False
    if incumbent.values is None:
        return True
    is_cheap = incumbent.cost * formula.variables <= FEW_CORES * whole_total(formula)
    is_narrow = formula.variables < LARGE_VARIABLES and task.hints.guide is not None
    return not (is_cheap or is_narrow)


def time_of_return(task: Task, record: Record) -> int:
    """When an engine that has long been useless is to start over, or 0 if it may stay.

    Each time it gets more patience, so it can still finish a proof of any length.
    """
    patience = max(USELESS, record.returns_at // RETURN)
    if not record.engine.has_worker or record.work - record.useful_at < patience:
        return 0
    is_dispensable = task.formula.weighted and not task.has_chains and record.share < ON_COURSE
    return RETURN * task.limits.work if is_dispensable else 0


def loading_discount(task: Task) -> float:
    """Rows are slow to encode as clauses, and a program seldom needs that for a first model."""
    is_program = task.formula.rows and task.formula.weighted and not lacks_model_of_clauses(task)
    return 1 if is_program else LOADING_DISCOUNT


def turn_length(task: Task, record: Record, beside_workers: bool) -> int:
    _, shortest, growth, _ = ROLES[record.engine.role]
    if record.engine.role == "cdcl" and not task.formula.weighted:
        searching, proving = first_model_shares(task)
        growth = 1 if proving > LEAD_TO_DOUBLE * searching else growth
    work = shortest + int(growth * record.work)
    if record.engine.in_worker():
        return max(work, SHORTEST_TURN_IN_WORKER)
    return min(work, TURN_BESIDE_WORKERS) if beside_workers else work


def longest_turn(task: Task, role: str, work: int, loading: int) -> float:
    """The processor seconds after which a worker that has not ended its turn is frozen.

    A library may go on for many seconds without asking whether to stop. Plain clauses have only
    CaDiCaL, which does not.
    """
    if task.settings.searches < task.settings.threads:
        return inf  # it holds up no other engine
    if role == "mip":
        return MIP_OVERRUN_SECONDS + SECONDS_PER_WORK * work
    if task.formula.weighted:
        return OVERRUN_SECONDS + OVERRUN * SECONDS_PER_WORK * (work + loading)
    return inf


def searches_among(threads: int, task: Task) -> int:
    """How many threads go to local search on a weighted formula. Workers get the others."""
    if threads == 1 or is_large_without_chains(task):
        return threads
    return threads - min(MOST_CORES_FOR_WORKERS, 2 * threads // 3)


def fair_turn(adviser: Record) -> float:
    return max(FAIR_TURN, FAIR_PART * adviser.work)


def favour(recent_calls: float, recent_work: float, work: int) -> float:
    """What the favourite's share gains, as a multiple. It fades as a call outlasts recent ones."""
    return recent_calls * recent_work / (1 + recent_work + RECENT_CALLS * work / 4)


def reward(task: Task, records: list[Record], last: Record, former_cost: int, work: int) -> None:
    """After a turn, rate each engine by how far it has lately lowered the cost for its work."""
    cost, now = task.incumbent.cost, task.limits.work + 1
    for record in records:
        record.gain *= (fading := (1 - work / now) ** FORGETTING)
        record.effort *= fading
    last.effort += work
    if cost < former_cost < NO_COST:
        last.gain += log1p((former_cost - cost) / (1 + abs(cost)))
        last.improved_at, last.useful_at, task.limits.improved_at = now, last.work, now
    rates = [record.gain / (1 + record.effort) for record in records]
    for record, rate in zip(records, rates, strict=True):
        record.reward = rate and sqrt(rate / max(rates)) * record.improved_at / now


def move_effort(work: int) -> int:
    """Parts grow with the length of the run, as the small ones are used up."""
    return max(LEAST_EFFORT, int(EFFORT_PART * work))


class Account:
    """For a kind of move in the neighbourhood search. The one whose clock is behind goes next."""

    def __init__(self, hope: float = 0.0) -> None:
        self.clock, self.success = 0.0, hope

    def book(self, work: int, has_gained: bool) -> None:
        self.success = MOVE_FADING * self.success + (1 - MOVE_FADING) * has_gained
        self.clock += work / (1 + MOVE_FAVOUR * self.success)


# The search for a first model


def in_opening(task: Task) -> bool:
    return task.limits.work < OPENING + OPENING_PER_LITERAL * task.formula.literals


def lacks_model_of_clauses(task: Task) -> bool:
    """Whether a formula with only a few rows among its clauses still has no model."""
    terms = count_terms(task.formula)
    return task.incumbent.values is None and 0 < terms < FEW_TERMS * task.formula.literals


def first_model_shares(task: Task) -> tuple[float, float]:
    """Those of local search and of the conflict-driven solver."""
    if not task.settings.partnered:
        return FIRST_MODEL, 0
    if task.formula.rows or task.settings.without == "evidence":
        return FIRST_MODEL - 1, 1
    odds = (
        odds_on_local_search(task) if task.limits.work >= OPENING and task.hints.descent.work else 1
    )
    part = odds / (1 + odds)
    return FIRST_MODEL * part, FIRST_MODEL * (1 - part)


def odds_on_local_search(task: Task) -> float:
    """A product of three factors: for the solver's depth, the search's distance, and the gates."""
    hints, formula, descent = task.hints, task.formula, task.hints.descent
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
    return max(odds, 1 / LONGEST_ODDS)


# The share of each role


def satisfying(task: Task, record: Record) -> float:
    return 0 if task.formula.weighted and in_opening(task) else first_model_shares(task)[0]


def deciding(task: Task, record: Record) -> float:
    return first_model_shares(task)[1]


def minimising(task: Task, record: Record) -> float:
    """If the opening finds no model, `dlm` waits for the engines that see only hard clauses."""
    if in_opening(task):
        return DLM_WITHOUT_CHAINS
    if task.incumbent.values is None and task.settings.rule == "dlm":
        return 0
    return (DLM_WITHOUT_CHAINS if record.engine.is_promising() else DLM) + record.reward


def over_rows(task: Task, record: Record) -> float:
    needs_model = task.formula.weighted and task.incumbent.values is None
    if record.work < ROWS_TRIAL or (needs_model and not lacks_model_of_clauses(task)):
        return ROWS_EAGER * (1 + record.reward)
    return ROWS_STEADY + PAYING * record.reward


def over_recovered_rows(task: Task, record: Record) -> float:
    if in_opening(task):
        return 0
    if record.engine.is_promising():
        return (COUNTERS_EAGER if record.work < COUNTERS_TRIAL else COUNTERS_STEADY) + record.reward
    if task.formula.weighted:
        return LEAST + record.reward
    return NO_COUNTERS * first_model_shares(task)[0]


def perturbing(task: Task, record: Record) -> float:
    if in_opening(task):
        return 0
    trial = PERTURBING_TRIAL_PER_LITERAL * task.formula.literals + 2 * record.useful_at
    return PERTURBING_EAGER if record.work < trial else PERTURBING_STEADY


def simplifying(task: Task, record: Record) -> float:
    if lacks_model_of_clauses(task):
        wait = SIMPLIFY_WITHOUT_MODEL_PER_LITERAL
    else:
        wait = 0 if record.engine.is_promising() else SIMPLIFY_AFTER_PER_LITERAL
    return float(task.limits.work > SIMPLIFY_AFTER + wait * task.formula.literals)


def by_cores(task: Task, record: Record) -> float:
    if record.work + record.engine.backlog() < QUICK_TRY:
        return CORES_AT_FIRST
    if task.incumbent.values is None and record.work > CORES_PATIENCE_WITHOUT_MODEL:
        return LEAST
    if is_closing_the_gap(task, record):
        return ON_COURSE
    is_patient = record.work < CORES_PATIENCE and (record.bounds or not is_led_by_relaxation(task))
    return record.reward + (CORES_PATIENT if is_patient else LEAST)


def is_led_by_relaxation(task: Task) -> bool:
    """The engines that see rows as clauses seldom help where the relaxation gives a bound."""
    guide = task.hints.guide
    return task.formula.rows > 0 and guide is not None and guide.bound > 0


def is_closing_the_gap(task: Task, record: Record) -> bool:
    """By its own bounds, since it cannot build on the relaxation's."""
    (_, before), (at, last) = ((0, 0), (0, 0), *record.bounds)[-2:]
    gap = task.incumbent.cost - last
    halfway = record.bound_at_half_its_work()
    if halfway and gap <= OUTLOOK * (last - halfway):
        return True
    is_recent = 4 * at > record.work
    return is_recent and gap <= (FEW_CORES - len(record.bounds)) * (last - before)


def relaxing(task: Task, record: Record) -> float:
    """It is tried in earnest, and then goes on while its bound rises."""
    if in_opening(task):
        return 0
    is_promising = record.engine.is_promising() and not lacks_model_of_clauses(task)
    if record.work < RELAXING_TRIAL_PER_LITERAL * task.formula.literals:
        return RELAXING_EAGER if is_promising else RELAXING_STEADY
    if is_promising and is_rising(task, record):
        return RELAXING_EAGER
    return RELAXING_STEADY if is_promising else RELAXING_IDLE


def is_rising(task: Task, record: Record) -> bool:
    if not record.bounds:
        return False
    bound, cost = record.bounds[-1][1], task.incumbent.cost
    halfway = record.bound_at_half_its_work()
    return bound - halfway > RISE * min(cost - bound, bound)


def by_neighbourhoods(task: Task, record: Record) -> float:
    if task.hints.guide is None and is_plain(task.formula):
        return LEAST + record.reward
    share = (
        GUIDED_OVER_ROWS if task.formula.rows or not is_plain(task.formula) else GUIDED_OVER_CLAUSES
    )
    trial = GUIDED_TRIAL + 2 * record.useful_at
    if task.incumbent.values is None:
        return share if record.work < trial else share * GUIDED_WITHOUT_MODEL
    if task.incumbent.bound == 0 and record.work > SIMPLEX_TRIAL:
        return share * GUIDED_BLINDLY + record.reward
    return (share if record.work < trial else share * GUIDED_AFTER_TRIAL) + PAYING * record.reward


def on_cores(task: Task, record: Record) -> float:
    return CORE_SEARCH + PAYING * record.reward


def by_branching(task: Task, record: Record) -> float:
    is_on_course = record.work < QUICK_TRY or record.engine.is_promising()
    return ON_COURSE if is_on_course else BRANCHING_OFF_COURSE


def by_mip(task: Task, record: Record) -> float:
    if task.hints.advice:
        return MIP_CHECKING
    if not is_plain(task.formula):
        return 3
    before, last = (inf, inf, *task.hints.gaps)[-2:]
    is_near = last < MIP_NEAR or task.incumbent.bound > BOUND_NEAR * task.incumbent.cost
    if task.limits.work > STAGNATION + 2 * task.limits.improved_at and (
        is_near or task.formula.rows
    ):
        return MIP_LEADING if is_near else MIP_IF_STALLED
    if last < MIP_CLOSING * before < inf:
        return ON_COURSE + record.reward
    return LEAST + record.reward if record.turns > 1 else MIP_UNTRIED


def by_linear_search(task: Task, record: Record) -> float:
    return record.reward + (LEAST if is_led_by_relaxation(task) else LINEAR_SEARCH)


class Role(NamedTuple):
    """A turn is ``shortest_turn``, plus ``growth`` times the engine's work in the call."""

    share: Callable[[Task, Record], float]
    shortest_turn: int
    growth: float
    waits: Callable[[Task], bool] | None = None


# Turns grow fastest where a pause costs most: it restarts a conflict-driven solver.
# fmt: off
ROLES = {
    "satisfy":       Role(satisfying,              50_000,      1 / 8),
    "minimise":      Role(minimising,              50_000,      1 / 8),
    "rows":          Role(over_rows,               50_000,      1 / 8),
    "recovered":     Role(over_recovered_rows,     50_000,      1 / 8),
    "perturbation":  Role(perturbing,              1_000_000,   1 / 8),
    "cluster":       Role(lambda *_: 1,            1_000_000,   0),
    "simplifier":    Role(simplifying,             100_000,     1 / 8),
    "cdcl":          Role(deciding,                1_000_000,   0.3),
    "partner":       Role(deciding,                500_000,     0.5),
    "cores":         Role(by_cores,                100_000,     1 / 16, provers_wait),
    "linear-search": Role(by_linear_search,        100_000,     1 / 16),
    "lns":           Role(by_neighbourhoods,       100_000,     1 / 16, workers_wait),
    "core-search":   Role(on_cores,                100_000,     1 / 16),
    "relaxation":    Role(relaxing,                1_000_000,   1 / 8),
    "branching":     Role(by_branching,            100_000,     1 / 8),
    "mip":           Role(by_mip,                  150_000_000, 1 / 2,  provers_wait),
    "other":         Role(lambda *_: 1,            100_000,     1 / 8),
}
# fmt: on
