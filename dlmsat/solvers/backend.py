"""A PySAT solver that follows a growing formula, through PySAT's public interface."""

import signal
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import pysat.solvers
import pysolvers

from dlmsat._base import Budget, Stopped
from dlmsat.sat._core import Formula
from dlmsat.sat.effort import search_work
from dlmsat.sat.partner import batches
from dlmsat.solvers.turns import Engine

COUNTERS = ("restarts", "conflicts", "decisions", "propagations")
SETTER_OF = {"conflicts": "conf_budget", "propagations": "prop_budget", "decisions": "dec_budget"}
WORK_PER_NEW_LITERAL = 80
WORK_PER_CALL = 4000
FEW_CLAUSES = 100

# Programs rely on these solvers never deciding against a phase, to get minimal models.
FORCING_PHASES = ("cadical", "ergo", "lingeling", "minisatep", "minisatgh")

Call = tuple[str, tuple[Any, ...], dict[str, Any]]


class FreedOnce(pysat.solvers.Solver):  # type: ignore[misc]
    """Leaves the freeing of the back end to its finaliser, which runs when nothing uses it.

    PySAT frees it twice if Ctrl-C comes while it is being deleted.
    """

    def delete(self) -> None:
        self.solver: Any = None


class Backend(Engine):
    """Clauses reach the solver only when it is needed. A turn runs to the end of the call.

    A solver that was stopped by force is not used again. A new one is built from the formula,
    ``phases`` and ``history``, which is the calls that changed it in other ways. ``limits`` is
    what the caller's budgets have left, by counter.
    """

    shortest_turn = 500_000
    growth = 1.0  # each turn costs it a restart
    forgiving = 3 / 4  # its first calls are its dearest, and it is the one to be no slower than
    can_stop = False
    relative_cost = 1.0  # of a conflict or a propagation, against CaDiCaL's

    def __init__(self, formula: Formula, name: str, options: dict[str, Any]) -> None:
        super().__init__()
        self.formula = formula
        self.name = name
        self.options = options
        self.history: list[Call] = []
        self.phases: dict[int, int] = {}
        self.limits: dict[str, int] = {}
        self._assumptions: list[int] = []
        self._earlier_counts: Counter[str] = Counter()
        self._counts = dict.fromkeys(COUNTERS, 0)
        self._build()

    def _build(self) -> None:
        self._sound = False
        alias = getattr(pysat.solvers.SolverNames, self.name)[0]
        self.solver = FreedOnce(alias, **self.options)
        self._add_clause = self._bind()
        self.refuted = False
        self._clauses = self._literals = 0
        self._new_phases = dict(self.phases)
        self._earlier_counts.update(self._counts)
        self._counts = dict.fromkeys(COUNTERS, 0)
        for method, arguments, options in self.history:
            getattr(self.solver, method)(*arguments, **options)
        self._sound = True

    def _bind(self) -> Callable[[list[int]], bool | None]:
        """Get ready to use a new ``solver``. The result adds a clause; False means refuted."""
        solver = self.solver
        return lambda clause: solver.add_clause(clause, False)

    @property
    def forces_phases(self) -> bool:
        return self.name.startswith(FORCING_PHASES)

    @property
    def supports_atmost(self) -> bool:
        return bool(self.solver.supports_atmost())

    @property
    def counts(self) -> dict[str, int]:
        return {name: self._earlier_counts[name] + self._counts[name] for name in COUNTERS}

    def backlog(self) -> int:
        return WORK_PER_NEW_LITERAL * (self.formula.literals - self._literals)

    def catch_up(self, budget: Budget) -> None:
        if not self._sound:
            self._build()
        unseen = len(self.formula) - self._clauses
        if unseen > FEW_CLAUSES:
            for clauses in batches(self.formula, self._clauses):
                if budget.ended:
                    raise Stopped
                self._load(clauses)
        elif unseen:
            self._load(self.formula.clauses(self._clauses))
        self._literals = self.formula.literals
        if self._new_phases:
            self.solver.set_phases(list(self._new_phases.values()))
            self._new_phases.clear()

    def _load(self, clauses: list[list[int]]) -> None:
        if False in list(map(self._add_clause, clauses)):
            self.refuted = True
        self._clauses += len(clauses)

    def set_phases(self, phases: dict[int, int]) -> None:
        self.call_directly("set_phases", [])  # raises if the solver has no phases
        self.phases |= phases
        self._new_phases |= phases

    def set_limit(self, counter: str, amount: int) -> None:
        """As in PySAT, 0 or less lifts the limit, and with MiniSat's heirs the other one too."""
        self.call_directly(SETTER_OF[counter], -1)  # raises if the solver has no such budget
        if amount > 0:
            self.limits[counter] = amount
        elif self.limits_last_one_call:
            self.limits.pop(counter, None)
        else:
            self.limits.clear()

    @property
    def limits_last_one_call(self) -> bool:
        return self.name.startswith(("cadical", "kissat"))

    def lift_limits(self) -> None:
        for counter in list(self.limits):
            self.set_limit(counter, -1)

    def call_directly(self, method: str, *arguments: Any, **options: Any) -> Any:
        """Call a method of the solver as it stands, whatever clauses it has yet to see."""
        if not self._sound:
            self._build()
        owner = self.solver if hasattr(self.solver, method) else self.solver.solver
        try:
            return getattr(owner, method)(*arguments, **options)
        except pysolvers.error as error:
            if "keyboard interrupt" not in str(error):
                raise
            # PySAT has jumped out of its own signal handler, which is still installed and blocked.
            self._sound = False
            signal.signal(signal.SIGINT, signal.getsignal(signal.SIGINT))
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
            raise KeyboardInterrupt from None

    def turn(self, assumptions: list[int], work: int, budget: Budget) -> bool | None:
        self.catch_up(budget)
        self._assumptions = assumptions
        if self.name.startswith("kissat"):
            answer = self._solve_once(assumptions)
        else:
            answer = self._solve(assumptions)
        with suppress(NotImplementedError):
            self._book(self.solver.accum_stats())
        if answer is None:
            raise Stopped
        return answer

    def _solve(self, assumptions: list[int]) -> bool | None:
        self._pass_limits()
        method = "solve_limited" if self.limits else "solve"
        answer: bool | None = self.call_directly(method, assumptions)
        return answer

    def _solve_once(self, assumptions: list[int]) -> bool | None:
        """Kissat has no assumptions, and aborts if it is used again."""
        try:
            self.solver.append_formula([[literal] for literal in assumptions])
            return self._solve([])
        finally:
            self._sound = False

    def _pass_limits(self) -> None:
        for counter, left in self.limits.items():
            getattr(self.solver, SETTER_OF[counter])(max(1, min(left, 2**31 - 1)))

    def _book(self, counts: dict[str, int]) -> None:
        before, self._counts = self._counts, counts
        for counter in self.limits:
            self.limits[counter] -= counts[counter] - before[counter]
        conflicts = counts["conflicts"] - before["conflicts"]
        propagations = counts["propagations"] - before["propagations"]
        work = search_work(conflicts, propagations, before["conflicts"])
        self.work += WORK_PER_CALL + self.relative_cost * work

    def model(self) -> list[int]:
        model: list[int] = self.solver.get_model()
        return model

    def core(self) -> list[int] | None:
        try:
            core: list[int] | None = self.solver.get_core()
        except NotImplementedError:
            return self._assumptions or None
        return core
