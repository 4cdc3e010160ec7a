"""The one module that calls python-sat's extensions.

Its Python classes take longer to import than a worker takes to start, and they have the extension
catch Ctrl-C with a jump out of the search, which can leave a solver broken. So they are bypassed.
The extensions themselves are imported on first use, as most easy formulas never need them.
"""

from collections.abc import Callable
from functools import partial
from io import FileIO
from math import isqrt
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dlmsat._core import Formula

COUNTERS = ("restarts", "conflicts", "decisions", "propagations")
FEWEST_CONFLICTS, MOST_CONFLICTS = 10, 2**31 - 1

# The solvers that can search in slices: how the extension's functions begin, and where PySAT's
# class keeps the handle that they take.
CADICALS = {f"cadical{number}": (f"cadical{number}", "cadical") for number in (300, 195, 153, 103)}
WITH_PROPAGATORS = {"ergo": ("ergo", "ergo"), "minisatep": ("minisatep", "minisat")}
GLUCOSES = {
    "gluecard3": ("gluecard3", "gluecard"),
    "gluecard4": ("gluecard41", "gluecard"),
    "glucose3": ("glucose3", "glucose"),
    "glucose4": ("glucose41", "glucose"),
    "glucose42": ("glucose421", "glucose"),
}
MINISATS = {
    "maplechrono": ("maplechrono", "maplesat"),
    "maplecm": ("maplecm", "maplesat"),
    "maplesat": ("maplesat", "maplesat"),
    "mergesat3": ("mergesat3", "mergesat"),
    "minicard": ("minicard", "minicard"),
    "minisat22": ("minisat22", "minisat"),
    "minisatgh": ("minisatgh", "minisat"),
}
SLICED = CADICALS | WITH_PROPAGATORS | GLUCOSES | MINISATS
CADICAL = "cadical300"  # the one that dlmsat's own engines run

# What CaDiCaL's counters are worth in units of work. A conflict gets dearer as the learned clauses
# grow, which they do as the root of the conflicts. MiniSat's heirs take a fraction of each.
PER_LITERAL = 300  # to load and preprocess
PER_PROPAGATION = 55
PER_CONFLICT = 1500
PER_ROOT_OF_CONFLICTS = 20
PER_CALL = 4000
PER_ASSUMPTION = 30
MINISAT_FRACTION = 0.6

MINISAT_DESCENTS = 4  # they restart less often, and so jump far back several times in between

# MiniSat's heirs visit a clause for each watch, so a propagation costs more in a dense formula.
PER_DENSITY, MOST_DENSITY = 2.5, 60  # in clauses for each variable
# CaDiCaL is slowed by long clauses alone.
PER_UNWATCHED, MOST_UNWATCHED = 2.5, 150  # in literals past a clause's second, for each variable

SEQUENTIAL_COUNTER, MODULO_TOTALIZER = 1, 8  # as pysat.card.EncType numbers them


def extension() -> Any:
    import pysolvers

    return pysolvers


def is_interruption(error: Exception) -> bool:
    """Whether this is how one of PySAT's classes reports Ctrl-C."""
    return isinstance(error, extension().error) and "keyboard interrupt" in str(error)


def relative_cost(name: str) -> float:
    return MINISAT_FRACTION if name in GLUCOSES or name in MINISATS else 1


class Backend:
    """What an engine needs of any conflict-driven solver.

    Attributes:
        add: Takes a clause, and gives False if the solver then sees a conflict.
        work, counts: What it has done so far, in units of work and in its own counters.
    """

    add: Callable[[list[int]], bool]

    def __init__(self, name: str) -> None:
        self.name, self.work, self.counts = name, 0, dict.fromkeys(COUNTERS, 0)

    def solve(self, assumptions: list[int], work: int) -> bool | None:
        raise NotImplementedError

    def model(self) -> list[int]:
        raise NotImplementedError

    def core(self) -> list[int]:
        raise NotImplementedError


class Oracle(Backend):
    """A conflict-driven solver that searches in slices of counted work.

    It is a new one, or that of ``owner``, an instance of PySAT's class for it. Glucose looks at
    its limits only when it restarts, so its slices may overrun.

    >>> oracle = Oracle("minisat22")
    >>> oracle.add([1, 2]), oracle.solve([-1], 10**6), oracle.model()
    (True, True, [-1, 2])
    >>> oracle.solve([-1, 3, -2], 10**6), sorted(oracle.core())
    (False, [-2, -1])
    """

    _free: Callable[[], None] | None = None

    def __init__(self, name: str, owner: object = None) -> None:
        super().__init__(name)
        self._after_first, self._per_propagation = self.counts, PER_PROPAGATION
        self._prefix, attribute = SLICED[name]
        self._is_cadical, self._cost = name in CADICALS, relative_cost(name)
        self._owner, self._extension = owner, extension()
        if owner is None:
            self._handle = getattr(self._extension, f"{self._prefix}_new")()
            self._free = partial(self._bound("del"), *[None] * self._is_cadical)
        else:
            self._handle = getattr(owner, attribute)
        self.add = self._bound("add_cl")
        self._solve, self._allow = self._bound("solve_lim"), self._bound("cbudget")
        self._model, self._read_counts = self._bound("model"), self._bound("acc_stats")
        self._assumptions: list[int] = []
        self._work_per_conflict = 5000.0

    def allow_for(self, formula: "Formula") -> None:
        """Refine the count of work for a formula of this density."""
        variables = formula.variables + 1
        if self.name in MINISATS:
            extra = PER_DENSITY * min(len(formula) / variables, MOST_DENSITY)
        else:
            unwatched = max(0, formula.literals - 2 * len(formula)) / variables
            extra = PER_UNWATCHED * min(unwatched, MOST_UNWATCHED) * self._is_cadical
        self._per_propagation = PER_PROPAGATION + int(extra)

    def __del__(self) -> None:
        if self._free:
            self._free()

    def _bound(self, function: str) -> Callable[..., Any]:
        return partial(getattr(self._extension, f"{self._prefix}_{function}"), self._handle)

    def solve(
        self,
        assumptions: list[int],
        work: int,
        conflicts: int = MOST_CONFLICTS,
        releases_gil: bool = False,
    ) -> bool | None:
        """The answer, or None after about this much work or this many conflicts."""
        self._allow(min(conflicts, FEWEST_CONFLICTS + int(work / self._work_per_conflict)))
        self._assumptions = assumptions
        answer: bool | None
        if self._is_cadical:
            answer = (None, True, False)[self._solve(assumptions, False)]
        else:
            answer = self._solve(assumptions, False, releases_gil)
        before, after = self.counts, self._read_counts()
        met = after["conflicts"] - before["conflicts"]
        done = self._per_propagation * (after["propagations"] - before["propagations"])
        if met:
            learned = isqrt(before["conflicts"] + met // 2)
            done += met * (PER_CONFLICT + PER_ROOT_OF_CONFLICTS * learned)
        done = int(self._cost * done) + PER_CALL + PER_ASSUMPTION * len(assumptions)
        if answer is None:
            self._work_per_conflict = done / max(met, 1)
        if not self._after_first["decisions"]:
            self._after_first = after
        self.counts, self.work = after, self.work + done
        return answer

    @property
    def depth(self) -> float | None:
        """The decisions that a restart costs, which is about those that lead to a conflict.

        The first slice is left out, as CaDiCaL begins it by trying trivial assignments.
        """
        since = {name: self.counts[name] - self._after_first[name] for name in COUNTERS}
        depth = max(0, since["decisions"] - since["conflicts"]) / (since["restarts"] + 1)
        return (depth if self._is_cadical else depth / MINISAT_DESCENTS) or None

    def model(self) -> list[int]:
        return self._model() or []

    def core(self) -> list[int]:
        return self._bound("core")(*[self._assumptions] * self._is_cadical) or []

    def set_phases(self, literals: list[int]) -> None:
        """MiniSat's heirs start from these. CaDiCaL keeps to them for good."""
        self._bound("setphases")(literals)

    def propagate(self, literals: list[int]) -> tuple[bool, list[int]]:
        """Whether unit propagation of these ends without a conflict, and what it sets."""
        consistent, implied = self._bound("propagate")(literals, 2, False)
        self.work += PER_CALL // 4 + int(self._cost * PER_PROPAGATION * len(implied or ()))
        return bool(consistent), implied or []

    # CaDiCaL alone

    def configure(self, **options: int) -> None:
        for option, value in options.items():
            self._bound("set")(option, value)

    def extended_model(self) -> list[int]:
        """The model even if CaDiCaL has added variables, which makes :meth:`model` abort.

        Only the part up to the last variable that was not eliminated may be read.
        """
        model: list[int] = self._bound("restore")([])
        return model

    def trace_proof(self, file: FileIO) -> Callable[[], None]:
        """Write a DRAT proof as text. The result flushes it."""
        self.configure(binary=0)
        return partial(self._extension.flushpr, self._bound("tracepr")(file))


def encode_at_most(
    literals: list[int], bound: int, top: int, encoding: int
) -> tuple[list[list[int]], int]:
    """As ``CardEnc.atmost``, for a bound that can be passed: the clauses and the last variable."""
    import pycard

    clauses, last = pycard.encode_atmost(literals, bound, top, encoding, 0)
    return clauses, max(top, last)


class Totalizer:
    """Counts true inputs: ``outputs[k]`` is true if more than k are (Martins et al., 2014).

    It starts with the outputs up to ``count``. Its clauses go to ``add``, and ``top`` is the
    last variable in use.
    """

    def __init__(
        self, inputs: list[int], count: int, add: Callable[[list[int]], object], top: int
    ) -> None:
        import pycard

        self.size, self._add, self._pycard = len(inputs), add, pycard
        self.outputs: list[int]
        self.top: int
        self._tree, clauses, self.outputs, self.top = pycard.itot_new(inputs, count, top, False)
        self._emit(clauses)

    def __del__(self) -> None:
        if hasattr(self, "_tree"):
            self._pycard.itot_del(self._tree)

    def extend(self, count: int, top: int) -> None:
        """Make ``outputs[count]``, for a count below ``size``."""
        self.top, self.literals = top, 0
        if count >= len(self.outputs):
            clauses, self.outputs, self.top = self._pycard.itot_inc(self._tree, count, top, False)
            self._emit(clauses)

    def _emit(self, clauses: list[list[int]]) -> None:
        self.literals = 3 * len(clauses)  # about as many as it has just added
        for clause in clauses:
            self._add(clause)
