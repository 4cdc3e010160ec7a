"""The methods of ``pysat.solvers.Solver``, over a session of two engines."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from operator import index
from threading import get_ident
from time import process_time
from typing import Any, Self, SupportsIndex, TypeVar

import pysat.solvers

from dlmsat._base import Budget
from dlmsat.errors import InputError
from dlmsat.sat.settings import LARGEST_COUNT, MOST_THREADS, whole_number
from dlmsat.solvers.session import Session

NAME = "dlm"
PICKLE_VERSION = 1

Literals = Iterable[SupportsIndex]
Result = TypeVar("Result")


def default_partner(options: dict[str, Any]) -> str:
    """PySAT's own default, unless an option needs another."""
    if options.get("incr"):
        return "glucose3"
    if options.get("sync_with") is not None:
        return "cadical300"
    return "cadical195" if options.get("with_proof") or options.get("native_card") else "minisat22"


class Solver:
    """An incremental SAT solver in which local search takes turns with a complete partner.

    The arguments and methods are those of ``pysat.solvers.Solver``, and ``name`` chooses the
    partner. ``seed`` and ``threads`` are for local search. ``time_limit`` is the seconds of wall
    clock that each call may take. Clauses may also be NumPy arrays.

    >>> with Solver(bootstrap_with=[[1, 2], [-1, 3]], seed=1) as solver:
    ...     solver.add_clause([-2])
    ...     solver.solve(), solver.get_model()
    ...     solver.solve(assumptions=[-3]), solver.get_core()
    (True, [1, -2, 3])
    (False, [-3])
    """

    _session: Session | None = None
    _user: int | None = None  # the thread that is inside a method

    def __init__(
        self,
        name: str = NAME,
        bootstrap_with: Iterable[Literals] | None = None,
        use_timer: bool = False,
        *,
        seed: int = 0,
        time_limit: float | None = None,
        threads: int = 1,
        **options: Any,
    ) -> None:
        options |= {"seed": seed, "time_limit": time_limit, "threads": threads}
        self.new(name, bootstrap_with, use_timer, **options)

    def new(
        self,
        name: str = NAME,
        bootstrap_with: Iterable[Literals] | None = None,
        use_timer: bool = False,
        *,
        seed: int = 0,
        time_limit: float | None = None,
        threads: int = 1,
        **options: Any,
    ) -> None:
        """Start afresh after :meth:`delete`. Does nothing before that."""
        if self._session:
            return
        self._session = Session(
            default_partner(options) if name.lower() == NAME else name,
            options,
            whole_number("seed", seed, 0, LARGEST_COUNT),
            whole_number("threads", threads, 1, MOST_THREADS),
        )
        self.use_timer = use_timer
        self._call_time = self._total_time = 0.0
        self._interrupted = False
        self._interruptible: Budget | None = None
        try:
            self.time_limit = time_limit
            if options.get("native_card") and getattr(bootstrap_with, "atmosts", None):
                self.activate_atmost()
            if bootstrap_with is not None:
                self.append_formula(bootstrap_with)
        except BaseException:
            self.delete()
            raise

    def delete(self) -> None:
        """Free the solver. Any use of it then raises RuntimeError, until :meth:`new`."""
        if self._session:
            self._alone(self._delete)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    # Building the formula

    def add_clause(self, clause: Any, no_return: bool = True) -> bool | None:
        """Add a clause. With ``no_return=False``, False says that the partner sees a conflict."""
        self._alone(Session.add_clause, clause)
        return None if no_return else self._alone(Session.load_partner)

    def append_formula(self, formula: Any, no_return: bool = True) -> bool | None:
        """Add clauses: lists, a PySAT formula, or an integer array with a clause in each row."""
        self._alone(Session.append_formula, formula)
        return None if no_return else self._alone(Session.load_partner)

    def set_phases(self, literals: Literals = (), hard: bool = False) -> None:
        """Have both engines try these literals first."""
        if hard and self._live().backend.name == "ergo":
            raise NotImplementedError("dlmsat does not pass hard phases on to Ergo")
        self._alone(Session.set_phases, literals)

    def attach_vpool(self, vpool: object = None) -> None:
        """Not supported, since the pool decides how the partner is run."""
        raise NotImplementedError("give the pool to dlmsat's constructor, as sync_with")

    # Solving

    def solve(self, assumptions: Literals = ()) -> bool:
        """Whether the formula is satisfiable with the assumptions true.

        Budgets and :meth:`interrupt` have no effect here. Reaching ``time_limit`` raises
        TimeoutError, since PySAT programs would read None as unsatisfiable.
        """
        answer = self._alone(self._decide, assumptions, False)
        if answer is None:
            raise TimeoutError(f"no answer within the time limit of {self._time_limit} seconds")
        return answer

    def solve_limited(
        self, assumptions: Literals = (), expect_interrupt: bool = False
    ) -> bool | None:
        """As :meth:`solve`, but None after a budget, ``time_limit`` or :meth:`interrupt`.

        An interrupt works whether or not it is expected.
        """
        return self._alone(self._decide, assumptions, True)

    def enum_models(
        self, assumptions: Literals = (), projection: Literals = ()
    ) -> Iterator[list[int]]:
        """Yield each model, or its part on the variables in ``projection``, and block it."""
        assumed, shown = list(assumptions), list(map(index, projection))
        if min(shown, default=1) <= 0 or len(set(shown)) < len(shown):
            raise InputError("a projection must hold distinct positive variables")
        while self.solve(assumed):
            model = self.get_model() or []
            if shown:
                if max(shown) > len(model):
                    raise InputError(f"the projection's variable {max(shown)} is not in the model")
                model = [model[variable - 1] for variable in shown]
            self.add_clause([-literal for literal in model])
            yield model

    def propagate(
        self, assumptions: Literals = (), phase_saving: int = 0
    ) -> tuple[bool, list[int]]:
        """Whether unit propagation of the assumptions ends without conflict, and what it sets."""
        started = process_time()
        literals = self._alone(Session.declared, assumptions)
        result: tuple[bool, list[int]] = self._ask_partner("propagate", literals, phase_saving)
        self._record_time(started)
        return result

    # Limits

    @property
    def time_limit(self) -> float | None:
        """The seconds of wall clock that each call may take. It may be changed between calls."""
        return self._time_limit

    @time_limit.setter
    def time_limit(self, seconds: float | None) -> None:
        if seconds is not None:
            Budget(seconds)  # checks the number
            self._require_stoppable("time_limit")
        self._time_limit = seconds

    def conf_budget(self, budget: int = -1) -> None:
        """Limit the partner's conflicts in :meth:`solve_limited`; -1 lifts the limit."""
        self._alone(Session.set_limit, "conflicts", index(budget))

    def prop_budget(self, budget: int = -1) -> None:
        """Limit the partner's propagations in :meth:`solve_limited`; -1 lifts the limit."""
        self._alone(Session.set_limit, "propagations", index(budget))

    def dec_budget(self, budget: int = -1) -> None:
        """Limit the partner's decisions in :meth:`solve_limited`; -1 lifts the limit."""
        self._alone(Session.set_limit, "decisions", index(budget))

    def interrupt(self) -> None:
        """From any thread, make :meth:`solve_limited` give None until :meth:`clear_interrupt`."""
        self._require_stoppable("interrupt()")
        self._interrupted = True
        if budget := self._interruptible:
            budget.stop()

    def clear_interrupt(self) -> None:
        """Let :meth:`solve_limited` search again."""
        self._live()
        self._interrupted = False

    # Results

    def get_status(self) -> bool | None:
        """The last answer, or False if clauses added since are seen to conflict."""
        return self._alone(Session.current_status)

    def get_model(self) -> list[int] | None:
        """A literal for each variable if the last answer was True."""
        return self._alone(Session.witness_of, True)

    def get_core(self) -> list[int] | None:
        """The assumptions that the last False rests on, or None if it needs none."""
        return self._alone(Session.witness_of, False)

    def get_proof(self) -> list[str] | None:
        """The partner's DRUP lines, if the solver was made ``with_proof``."""
        proof: list[str] | None = self._ask_partner("get_proof")
        return proof

    @property
    def engine(self) -> str | None:
        """What gave the last answer: "dlm", or the partner's name."""
        return self._live().engine

    @property
    def flips(self) -> int:
        """The flips of local search in all calls."""
        return self._live().local.flips

    def accum_stats(self) -> dict[str, int]:
        """The partner's restarts, conflicts, decisions and propagations in all calls."""
        return self._live().backend.counts

    def time(self) -> float:
        """The processor seconds of the last call, with ``use_timer``."""
        self._live()
        return self._call_time

    def time_accum(self) -> float:
        """The processor seconds of all calls, with ``use_timer``."""
        self._live()
        return self._total_time

    def nof_vars(self) -> int:
        """The largest variable in any clause, assumption or phase."""
        return self._live().formula.variables

    def nof_clauses(self) -> int:
        """The clauses as the partner counts them, which may leave out units and satisfied ones."""
        count: int = self._ask_partner("nof_clauses")
        return count

    def supports_atmost(self) -> bool:
        """Whether the partner takes ``add_atmost``."""
        return self._live().backend.supports_atmost

    def __getattr__(self, name: str) -> Callable[..., Any]:
        """Any other method of PySAT's goes to the partner."""
        if not name.startswith("_") and (
            hasattr(pysat.solvers.Solver, name) or name in ("process", "restore")
        ):
            return partial(self._ask_partner, name)
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    # Copying and pickling

    def __getstate__(self) -> dict[str, Any]:
        attributes = vars(self) | {"_session": None, "_user": None, "_interruptible": None}
        session = self._alone(Session.saved)
        return {"version": PICKLE_VERSION, "attributes": attributes, "session": session}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] != PICKLE_VERSION:
            raise InputError(f"this release cannot read a solver of version {state['version']}")
        vars(self).update(state["attributes"])
        self._session = Session.restored(state["session"])

    def _live(self) -> Session:
        if self._session is None:
            raise RuntimeError("the solver has been deleted")
        return self._session

    def _alone(self, action: Callable[..., Result], *arguments: Any) -> Result:
        """Do ``action(session, *arguments)`` while nobody else can.

        The interpreter switches threads and runs signal handlers only at calls and loops. There
        is none between the test and the claim, so unlike a lock, Ctrl-C cannot leave it held.
        """
        session, thread = self._session or self._live(), get_ident()
        if self._user is not None or self._session is not session:
            raise RuntimeError("the solver is in use by another call")
        self._user = thread
        try:
            return action(session, *arguments)
        except KeyboardInterrupt:
            session.local.end_call()  # it may have come while the threads were being stopped
            raise
        finally:
            self._user = None

    def _delete(self, _: Session) -> None:
        self._session = None

    def _ask_partner(self, method: str, *arguments: Any, **options: Any) -> Any:
        if self._user == get_ident():  # a propagator is calling back from the partner's search
            return self._live().backend.call_directly(method, *arguments, **options)
        return self._alone(lambda session: session.ask_partner(method, *arguments, **options))

    def _require_stoppable(self, feature: str) -> None:
        backend = self._live().backend
        if not backend.can_stop:
            raise NotImplementedError(f"{backend.name} cannot be stopped, as {feature} requires")

    def _decide(self, session: Session, assumptions: Literals, limited: bool) -> bool | None:
        started = process_time() if self.use_timer else 0.0
        budget = Budget(self._time_limit)
        if limited:
            self._interruptible = budget
            if self._interrupted:
                budget.stop()
        answer = session.decide(assumptions, budget, limited)
        self._record_time(started)
        return answer

    def _record_time(self, started: float) -> None:
        if self.use_timer:
            self._call_time = process_time() - started
            self._total_time += self._call_time
