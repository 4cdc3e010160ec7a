"""The methods of ``pysat.solvers.Solver``, over local search and a partner."""

from collections.abc import Iterable, Iterator
from functools import partial
from operator import index
from threading import get_ident
from time import process_time
from typing import Any, Self, SupportsIndex

import pysat.solvers

from dlmsat._core import Formula, negated
from dlmsat.common._base import Budget
from dlmsat.common.errors import InputError, Unsupported
from dlmsat.formats.conversion import is_atmost
from dlmsat.solvers.session import IN_USE, Literals, Session, upgraded

NAME = "dlm"
PICKLE_VERSION = 2
RENAMED = {"_call_time": "call_time", "_total_time": "accu_time"}  # in earlier pickles


def default_partner(options: dict[str, Any]) -> str:
    """PySAT's own default, unless an option needs another."""
    if options.get("incr"):
        return "glucose3"
    if options.get("sync_with") is not None:
        return "cadical300"
    return "cadical195" if options.get("with_proof") or options.get("native_card") else "minisat22"


def has_rows(formula: Any) -> bool:
    return bool(formula.rows if isinstance(formula, Formula) else getattr(formula, "atmosts", ()))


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
        partner = default_partner(options) if name.lower() == NAME else name
        self._session = Session(partner, options, seed, threads)
        self._session.may_change_partner = name.lower() == NAME and partner == "minisat22"
        self._session.takes_rows |= name.lower() == NAME
        self.use_timer = use_timer
        self.call_time = self.accu_time = 0.0
        try:
            self.time_limit = time_limit
            if options.get("native_card") and has_rows(bootstrap_with):
                self.activate_atmost()
            if bootstrap_with is not None:
                self.append_formula(bootstrap_with)
            if options.get("sync_with") is not None:
                self._ask_partner("sync_vpool")
        except BaseException:
            self.delete()
            raise

    def delete(self) -> None:
        """Free the solver. Any use of it then raises RuntimeError, until :meth:`new`."""
        if self._session:
            self._session.alone(Session.close)
            self._session = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    # Building the formula

    def add_clause(self, clause: Any, no_return: bool = True) -> bool | None:
        """Add a clause. With ``no_return=False``, False says that the partner sees a conflict."""
        session = self._session or self._live()
        if session.user is not None:
            raise RuntimeError(IN_USE)
        try:
            session.formula.add_clause(clause)
        except InputError:
            if not is_atmost(clause):
                raise
            self.add_atmost(*clause)
        return None if no_return else session.alone(Session.load_partner)

    def add_atmost(
        self, lits: Literals, k: SupportsIndex, weights: Any = (), no_return: bool = True
    ) -> bool | None:
        """Have at most ``k`` of the literals true, or true ones of at most that weight.

        A partner that was named must be one that takes such constraints in PySAT.
        """
        session = self._live()
        session.alone(Session.add_atmost, lits, k, weights)
        return None if no_return else session.alone(Session.load_partner)

    def append_formula(self, formula: Any, no_return: bool = True) -> bool | None:
        """Add clauses: lists, a PySAT formula, or an integer array with a clause in each row.

        A :class:`dlmsat.Formula` brings its linear constraints, and must have nothing soft.
        """
        session = self._live()
        session.alone(Session.extend, formula)
        return None if no_return else session.alone(Session.load_partner)

    def activate_atmost(self) -> None:
        """Allow :meth:`add_atmost` on a partner for which PySAT needs this call."""
        self._live().alone(Session.activate_atmost)

    def set_phases(self, literals: Literals = (), hard: bool = False) -> None:
        """Have both engines try these literals first."""
        session = self._live()
        if hard and session.partner.name == "ergo":
            raise NotImplementedError("dlmsat does not pass hard phases on to Ergo")
        session.alone(Session.set_phases, literals)

    def attach_vpool(self, vpool: Any = None) -> None:
        """Have the partner keep this pool in step with the variables that it adds."""
        self._ask_partner("attach_vpool", vpool)

    # Solving

    def solve(self, assumptions: Literals = ()) -> bool:
        """Whether the formula is satisfiable with the assumptions true.

        Budgets and :meth:`interrupt` have no effect here. Reaching ``time_limit`` raises
        TimeoutError, since PySAT programs would read None as unsatisfiable.
        """
        answer = self._decide(assumptions, False)
        if answer is None:
            raise TimeoutError(f"no answer within the time limit of {self._time_limit} seconds")
        return answer

    def solve_limited(
        self, assumptions: Literals = (), expect_interrupt: bool = False
    ) -> bool | None:
        """As :meth:`solve`, but None after a budget, ``time_limit`` or :meth:`interrupt`.

        An interrupt works whether or not it is expected.
        """
        return self._decide(assumptions, True)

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
            self.add_clause(negated(model))
            yield model

    def propagate(
        self, assumptions: Literals = (), phase_saving: int = 0
    ) -> tuple[bool, list[int]]:
        """Whether unit propagation of the assumptions ends without conflict, and what it sets."""
        started = process_time()
        result = self._live().alone(Session.propagate, assumptions, phase_saving)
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
        self._live().alone(Session.set_limit, "conflicts", index(budget))

    def prop_budget(self, budget: int = -1) -> None:
        """Limit the partner's propagations in :meth:`solve_limited`; -1 lifts the limit."""
        self._live().alone(Session.set_limit, "propagations", index(budget))

    def dec_budget(self, budget: int = -1) -> None:
        """Limit the partner's decisions in :meth:`solve_limited`; -1 lifts the limit."""
        self._live().alone(Session.set_limit, "decisions", index(budget))

    def interrupt(self) -> None:
        """From any thread, make :meth:`solve_limited` give None until :meth:`clear_interrupt`."""
        self._require_stoppable("interrupt()")
        self._live().interrupt()

    def clear_interrupt(self) -> None:
        """Let :meth:`solve_limited` search again."""
        self._live().interrupted = False

    # Results

    def get_status(self) -> bool | None:
        """The last answer, or False if clauses added since are seen to conflict."""
        return self._live().current_status()

    def get_model(self) -> list[int] | None:
        """A literal for each variable if the last answer was True."""
        return self._live().alone(Session.witness_if, True)

    def get_core(self) -> list[int] | None:
        """The assumptions that the last False rests on, or None if it needs none."""
        return self._live().alone(Session.witness_if, False)

    def get_proof(self) -> list[str] | None:
        """The partner's DRUP lines, if the solver was made ``with_proof``."""
        proof: list[str] | None = self._ask_partner("get_proof")
        return proof

    @property
    def engine(self) -> str | None:
        """What gave the last answer: "dlm", "simplifier", "trivial", or the partner's name."""
        return self._live().engine

    @property
    def flips(self) -> int:
        """The flips of local search in all calls."""
        return self._live().task.limits.flips

    def accum_stats(self) -> dict[str, int]:
        """The partner's restarts, conflicts, decisions and propagations in all calls."""
        return self._live().partner.counts

    def time(self) -> float:
        """The processor seconds of the last call, with ``use_timer``."""
        self._live()
        return self.call_time

    def time_accum(self) -> float:
        """The processor seconds of all calls, with ``use_timer``."""
        self._live()
        return self.accu_time

    def nof_vars(self) -> int:
        """The largest variable in any clause, assumption or phase."""
        return self._live().formula.variables

    def nof_clauses(self) -> int:
        """The clauses as the partner counts them, which may leave out units and satisfied ones."""
        count: int = self._ask_partner("nof_clauses")
        return count

    def supports_atmost(self) -> bool:
        """Whether :meth:`add_atmost` is allowed."""
        return self._live().takes_rows

    # The rest of PySAT's surface

    status = property(get_status)

    @property
    def solver(self) -> Self | None:
        """The back end, which is this object too."""
        return self if self._session else None

    def __getattr__(self, name: str) -> Any:
        """Any other method of PySAT's goes to the partner."""
        if not name.startswith("_"):
            if hasattr(pysat.solvers.Solver, name):
                return partial(self._ask_partner, name)
            backend = self._session.partner.solver.solver if self._session else None
            if callable(getattr(type(backend), name, None)):
                return partial(self._ask_partner, name)
            if name in ("sync_with", "pengine") and hasattr(backend, name):
                return getattr(backend, name)
            if hasattr(backend, name) or name == "prev_assumps":
                raise Unsupported(f"{name} is a part of the partner that dlmsat keeps to itself")
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def __getstate__(self) -> dict[str, Any]:
        session = self._live()
        attributes = vars(self) | {"_session": None, "_interrupted": session.interrupted}
        saved = session.alone(Session.saved)
        return {"version": PICKLE_VERSION, "attributes": attributes, "session": saved}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] > PICKLE_VERSION:
            raise InputError(f"this release cannot read a solver of version {state['version']}")
        attributes = {RENAMED.get(name, name): one for name, one in state["attributes"].items()}
        saved = upgraded(state["session"]) if state["version"] == 1 else state["session"]
        session = Session.restored(saved)
        session.interrupted = attributes.pop("_interrupted")
        vars(self).update(attributes, _session=session)

    def _live(self) -> Session:
        if self._session is None:
            raise RuntimeError("the solver has been deleted")
        return self._session

    def _ask_partner(self, method: str, *arguments: Any, **options: Any) -> Any:
        session = self._live()
        if session.user == get_ident():  # a propagator is calling back from the partner's search
            return session.partner.call(method, *arguments, **options)
        return session.alone(Session.ask_partner, method, arguments, options)

    def _require_stoppable(self, feature: str) -> None:
        if not (partner := self._live().partner).can_stop:
            raise NotImplementedError(f"{partner.name} cannot be stopped, as {feature} requires")

    def _decide(self, assumptions: Literals, limited: bool) -> bool | None:
        started = process_time() if self.use_timer else None
        answer = self._live().alone(Session.decide, assumptions, Budget(self._time_limit), limited)
        if started is not None:
            self._record_time(started)
        return answer

    def _record_time(self, started: float) -> None:
        if self.use_timer:
            self.call_time = process_time() - started
            self.accu_time += self.call_time
