"""The PySAT solver that a :class:`Solver` names, as one of its engines."""

import os
import signal
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from functools import partial
from threading import Event, Thread
from typing import Any

import pysat.solvers

from dlmsat._core import Formula, values_in_model
from dlmsat.common._base import Stopped
from dlmsat.common.workers.worker import WorkerError
from dlmsat.engines.backends.encoder import Encoder
from dlmsat.engines.backends.encoding import QUICKLY_ENCODED, Terms, sides, size_of, total_of
from dlmsat.engines.backends.oracle import (
    COUNTERS,
    GLUCOSES,
    MINISATS,
    MOST_CONFLICTS,
    SLICED,
    Backend,
    Oracle,
    is_interruption,
    relative_cost,
)
from dlmsat.engines.bases.complete import Complete
from dlmsat.task.task import Task

SETTER_OF = {"conflicts": "conf_budget", "propagations": "prop_budget", "decisions": "dec_budget"}
NAME_OF = {
    alias: name
    for name, aliases in vars(pysat.solvers.SolverNames).items()
    if not name.startswith("_")
    for alias in aliases
}

# Programs rely on these solvers never deciding against a phase, to get minimal models.
FORCING_PHASES = ("cadical", "ergo", "lingeling", "minisatep", "minisatgh")

# After these the partner knows more than the formula, and local search has to stay out.
CONSTRAINING = {"add_xor_clause", "attach_vpool", "connect_propagator"}
# These are made again when the partner is rebuilt or copied, as are those named "set_…".
LASTING = CONSTRAINING | {
    "configure",
    "disable_propagator",
    "disconnect_propagator",
    "enable_propagator",
    "ignore",
    "observe",
    "reset_observed",
    "start_mode",
}

# These take rows with coefficients of 1 as they are. All other rows are encoded.
COUNTING = ("gluecard3", "gluecard4", "minicard")

# These would mix the caller's variables with those of an encoding, or describe its clauses.
NEED_CLAUSES_AS_GIVEN = CONSTRAINING | {
    "flip_bits",
    "get_activities",
    "get_proof",
    "ignore",
    "is_decision",
    "observe",
    "set_activities",
    "sync_vars",
    "sync_vpool",
}

# PySAT crashes on these if no propagator is connected.
ABOUT_A_PROPAGATOR = {
    "disable_propagator",
    "disconnect_propagator",
    "enable_propagator",
    "propagator_active",
}

LONGEST_BLIND_SLICE = 60_000_000  # signals and limits go unseen for a fifth of a second
LONGEST_UNWATCHED_SLICE = 5_000_000  # beside a longer one, starting a thread costs little
POLL_SECONDS, STOPPING_SECONDS = 0.02, 0.1


class FreedOnce(pysat.solvers.Solver):  # type: ignore[misc]
    """Leaves the freeing of the back end to its finaliser, which runs when nothing uses it.

    PySAT frees it twice if Ctrl-C comes while it is being deleted.
    """

    def delete(self) -> None:
        self.solver: Any = None


class Unsliced(Backend):
    """A solver that PySAT's classes alone can drive. It searches to the end of the call."""

    limited = False  # by budgets that have been set on the solver

    def __init__(self, name: str, solver: FreedOnce) -> None:
        super().__init__(name)
        self.add, self._solver = partial(solver.add_clause, no_return=False), solver
        self._assumptions: list[int] = []

    def solve(self, assumptions: list[int], work: int) -> bool | None:
        solver, self._assumptions = self._solver, assumptions
        if self.name.startswith("kissat"):  # it has no assumptions
            solver.append_formula([[literal] for literal in assumptions])
            assumptions = []
        answer: bool | None = (solver.solve_limited if self.limited else solver.solve)(assumptions)
        with suppress(NotImplementedError):
            self.counts = solver.accum_stats()
        self.work += LONGEST_BLIND_SLICE
        return answer

    def model(self) -> list[int]:
        return self._solver.get_model() or []

    def core(self) -> list[int]:
        with suppress(NotImplementedError):
            return self._solver.get_core() or []
        return self._assumptions


class Partner(Complete[Oracle | Unsliced]):
    """It stays in this process, since callers reach into it between calls.

    A solver that was stopped by force is not used again. A new one is built from the formula,
    ``phases`` and ``history``, which is the calls that changed it in other ways. ``limits`` is
    what the caller's budgets have left, by counter.
    """

    solver: FreedOnce
    _encoder: Encoder | None = None  # of the last row, until its clauses have come

    movable = False

    def __init__(self, task: Task, alias: str, options: dict[str, Any]) -> None:
        if alias.lower() not in NAME_OF:
            raise pysat.solvers.NoSuchSolverError(alias)
        self.name, self.options = NAME_OF[alias.lower()], options
        self.loading_cost, self.counts_natively = relative_cost(self.name), self.name in COUNTING
        self.history: list[tuple[str, tuple[Any, ...], dict[str, Any]]] = []
        self.phases: dict[int, int] = {}
        self.limits: dict[str, int] = {}
        self.alone = self._pooled = options.get("sync_with") is not None
        self._earlier_counts: Counter[str] = Counter()
        self._oracle = None
        super().__init__(task)
        self._oracle = self.new_oracle()  # refuses bad options now

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return True

    def take_row(self, terms: Terms, least: int, most: int) -> None:
        total = total_of(terms)
        if self.counts_natively and 0 < len(terms) == total:
            for side, bound in sides(terms, least, most):
                literals = [literal for _, literal in side]
                consistent = self.solver.add_atmost(literals, bound, no_return=False)
                self.inconsistent |= consistent is False
            return
        ones = sum(coefficient.bit_count() for coefficient, _ in terms)
        if size_of(len(terms), least, most, total, ones) <= QUICKLY_ENCODED:
            super().take_row(terms, least, most)
        else:
            self._await_encoder((terms, least, most))

    def _await_encoder(self, row: tuple[Terms, int, int] | None = None) -> None:
        """Wait for the clauses of this row, or else of the last, until the budget ends."""
        try:
            self._encoder = Encoder(*row, self.top) if row else self._encoder
            if self._encoder and (encoded := self._encoder.result(self.task.budget)):
                self._unsent, self.top = encoded
                self._drop_encoder()
        except WorkerError as error:
            self.reset()
            raise RuntimeError(f"the encoder of an at-most constraint {error}") from None
        except KeyboardInterrupt:
            self.reset()  # a message may have been lost
            raise

    def _drop_encoder(self) -> None:
        if encoder := self._encoder:
            self._encoder = None
            encoder.worker.close()

    def become(self, name: str) -> None:
        """Start over as another solver. If that refuses the history, this one stays as it is."""
        before = self.name, self.options, self.solver
        self.name, self.options = name, {}
        try:
            self.new_oracle()
        except Exception:
            self.name, self.options, self.solver = before
            raise
        self.reset()
        self.loading_cost, self.counts_natively = relative_cost(name), name in COUNTING
        self._oracle = self.new_oracle()

    def reset(self) -> None:
        if self._oracle:
            self._earlier_counts.update(self._oracle.counts)
        self._drop_encoder()
        super().reset()
        self._new_phases, self._answering = dict(self.phases), False

    def release(self) -> None:
        """Free the solver for good."""
        self.reset()
        self.history, self.solver.solver = [], None

    def new_oracle(self) -> Oracle | Unsliced:
        self.solver = FreedOnce(getattr(pysat.solvers.SolverNames, self.name)[0], **self.options)
        for method, arguments, options in self.history:
            self._owner_of(method)(*arguments, **options)
        if self.can_stop:
            return Oracle(self.name, self.solver.solver)
        return Unsliced(self.name, self.solver)

    @property
    def can_stop(self) -> bool:
        """Only PySAT's own classes keep a pool of variables in step with the solver."""
        return self.name in SLICED and not self._pooled

    @property
    def has_propagator(self) -> bool:
        calls = [method for method, *_ in self.history]
        return calls.count("connect_propagator") > calls.count("disconnect_propagator")

    @property
    def knows_more(self) -> bool:
        """Whether it has constraints or variables that the formula lacks."""
        return self._pooled or any(method in CONSTRAINING for method, *_ in self.history)

    @property
    def counts(self) -> dict[str, int]:
        now = Counter(self._oracle.counts if self._oracle else {})
        return {name: self._earlier_counts[name] + now[name] for name in COUNTERS}

    @property
    def exhausted(self) -> bool:
        return min(self.limits.values(), default=1) <= 0

    @property
    def limits_last_one_call(self) -> bool:
        return self.name.startswith(("cadical", "kissat"))

    def load(self) -> Oracle | Unsliced:
        if self._encoder and self._encoder.worker.host != os.getpid():  # this process is a fork
            self.reset()
        if self._encoder:
            self._await_encoder()  # first, since it takes the next numbers for its variables
        if self._encoder:
            raise Stopped
        oracle = super().load()
        if self._new_phases:
            phases = self.task.numbering.inward(self._new_phases.values(), uses=True)
            self.solver.set_phases(self.rename(phases))
            self._new_phases.clear()
        return oracle

    def run(self, work: int) -> int:
        task, oracle = self.task, self.load()
        if not task.formula.variables and self.incumbent.consider(b"\0", "trivial"):
            return 0  # Maplesat crashes without variables
        if isinstance(oracle, Oracle) and not self._answering:
            oracle.allow_for(task.formula)
        before, counts = oracle.work, oracle.counts
        answer = self._slice(oracle, work)
        self._answering = answer is not None
        if answer:
            values = values_in_model(oracle.model(), self.top)
            self.incumbent.offer(self.formula_values(values), self.name)
        elif answer is False:
            self.incumbent.refute(self.name, self.named_back(oracle.core()))
        elif isinstance(oracle, Oracle):
            task.hints.note_depth(oracle.depth)
        for counter in self.limits:
            self.limits[counter] -= oracle.counts[counter] - counts[counter]
        if answer is None and (not self.can_stop or self.exhausted):
            task.limits.give_up()
        if self.name.startswith("kissat"):  # it aborts if it is used again
            self.reset()
        return oracle.work - before

    def _slice(self, oracle: Oracle | Unsliced, work: int) -> bool | None:
        assumptions, conflicts = self.rename(self.task.assumptions), MOST_CONFLICTS
        if self.limits:
            for counter, left in self.limits.items():
                getattr(self.solver, SETTER_OF[counter])(max(1, min(left, MOST_CONFLICTS)))
            conflicts = max(1, min(conflicts, self.limits.get("conflicts", conflicts)))
        if isinstance(oracle, Unsliced):
            oracle.limited = bool(self.limits)
            answer: bool | None = self._guarded(oracle.solve, assumptions, work)
            return answer
        if self.name not in MINISATS and self.name not in GLUCOSES:
            return oracle.solve(assumptions, min(work, LONGEST_BLIND_SLICE), conflicts)
        if work > LONGEST_UNWATCHED_SLICE or (self.name in GLUCOSES and not self._answering):
            return self._watch(partial(oracle.solve, assumptions, work, conflicts, True))
        # Between quick answers the GIL is kept, as getting it back can take far longer.
        return oracle.solve(assumptions, work, conflicts, not self._answering)

    def _watch(self, search: Callable[[], bool | None]) -> bool | None:
        """Search in a thread, while this one watches the budget and the signals.

        MiniSat's heirs begin their schedules anew with each slice, so theirs must be free to grow.
        """
        solver, done = self.solver, Event()
        outcome: list[bool | Exception | None] = []

        def work() -> None:
            try:
                outcome.append(search())
            except Exception as error:
                outcome.append(error)
            done.set()

        try:
            Thread(target=work, daemon=True).start()
            while not (done.wait(POLL_SECONDS) or self.task.budget.ended):
                pass
        finally:
            solver.interrupt()
            if stopped := done.wait(STOPPING_SECONDS):
                solver.clear_interrupt()
            else:
                self.reset()
        if not stopped:
            raise Stopped
        if isinstance(outcome[0], Exception):
            raise outcome[0]
        return outcome[0]

    def set_phases(self, literals: list[int]) -> None:
        self.call("set_phases", [])  # raises if the solver has no phases
        phases = {abs(literal): literal for literal in literals}
        self.phases |= phases
        self._new_phases |= phases
        self.alone |= bool(phases) and self.name.startswith(FORCING_PHASES)

    def propagate(self, literals: list[int], phase_saving: int) -> tuple[bool, list[int]]:
        consistent, implied = self.call("propagate", self.rename(literals), phase_saving)
        return consistent, self.named_back(implied)

    def set_limit(self, counter: str, amount: int) -> None:
        """As in PySAT, 0 or less lifts the limit, and with MiniSat's heirs the other one too."""
        self.call(SETTER_OF[counter], -1)  # raises if the solver has no such budget
        if amount > 0:
            self.limits[counter] = amount
        elif self.limits_last_one_call:
            self.limits.pop(counter, None)
        else:
            self.limits.clear()

    def call(self, method: str, *arguments: Any, **options: Any) -> Any:
        """Call a method of the solver as it stands, whatever clauses it has yet to see."""
        self._oracle = self._oracle or self.new_oracle()
        return self._guarded(self._owner_of(method), *arguments, **options)

    def remember(self, method: str, arguments: tuple[Any, ...], options: dict[str, Any]) -> None:
        """Take note of a call that the user has made."""
        self.alone |= method in CONSTRAINING
        if method in ("attach_vpool", "connect_propagator"):
            self.history.append((method, arguments, options))
        elif method in LASTING or method.startswith("set_"):
            self.history.append((method, *deepcopy((arguments, options))))
        if method == "attach_vpool" and self._oracle:
            self._pooled, self._oracle = True, Unsliced(self.name, self.solver)

    def _owner_of(self, method: str) -> Any:
        return getattr(self.solver if hasattr(self.solver, method) else self.solver.solver, method)

    def _guarded(self, function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        try:
            return function(*arguments, **options)
        except Exception as error:
            if not is_interruption(error):
                raise
            # PySAT has jumped out of its own signal handler, which is still installed and blocked.
            self.reset()
            signal.signal(signal.SIGINT, signal.getsignal(signal.SIGINT))
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
            raise KeyboardInterrupt from None
