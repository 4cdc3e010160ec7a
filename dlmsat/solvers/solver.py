"""The methods of ``pysat.solvers.Solver``, over local search and a partner."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from operator import index
from threading import get_ident
from time import process_time
from typing import Any, Self, SupportsIndex, TypeVar

import pysat.solvers

from dlmsat._base import Budget
from dlmsat.errors import InputError, Unsupported
from dlmsat.sat._core import Formula, declared, model_of, negated
from dlmsat.sat.engines.linear import Linear, Recovered
from dlmsat.sat.engines.local import Satisfy
from dlmsat.sat.formats.conversion import is_atmost
from dlmsat.sat.incremental import Incremental
from dlmsat.sat.settings import Settings
from dlmsat.solvers.partner import Partner

NAME = "dlm"
PICKLE_VERSION = 1
IN_USE = "the solver is in use by another call"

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

    _session: Incremental | None = None
    _may_change_partner = False  # the caller has not chosen one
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
        partner = default_partner(options) if name.lower() == NAME else name
        self._start(partner, options, seed, threads)
        self._may_change_partner = name.lower() == NAME and partner == "minisat22"
        self.use_timer = use_timer
        self.call_time = self.accu_time = 0.0
        self._interrupted = False
        try:
            self.time_limit = time_limit
            if options.get("native_card") and getattr(bootstrap_with, "atmosts", None):
                self.activate_atmost()
            if bootstrap_with is not None:
                self.append_formula(bootstrap_with)
            if options.get("sync_with") is not None:
                self._ask_partner("sync_vpool")
        except BaseException:
            self.delete()
            raise

    def _start(self, partner: str, options: dict[str, Any], seed: int, threads: int) -> None:
        # A proof comes from the partner, so no other engine may refute.
        proves = bool(options.get("with_proof"))
        settings = Settings(algorithm="dlm", seed=seed, threads=threads, simplify=not proves)
        session = Incremental(Formula(), settings, kinds=[Linear, Recovered])
        self._partner = Partner(session.incumbent, partner, options)
        session.enlist(Satisfy(session.incumbent))
        session.enlist(self._partner)
        session.keeps_gaps = proves or self._partner.alone
        self._session, self._arguments = session, (partner, options, seed, threads)
        self._interruptible: Budget | None = None
        self._status: bool | None = None
        self._engine: str | None = None
        self._witness: bytes | list[int] | None = None  # the model's values, or the core
        self._clauses = 0  # at the time of the last call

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
        formula = (self._session or self._live()).formula
        if self._user is not None:
            raise RuntimeError(IN_USE)
        try:
            formula.add_clause(clause)
        except InputError:
            if not is_atmost(clause):
                raise
            self.add_atmost(*clause)
        return None if no_return else self._alone(self._load_partner)

    def add_atmost(
        self, lits: Literals, k: SupportsIndex, weights: Any = (), no_return: bool = True
    ) -> bool | None:
        """Have at most ``k`` of the literals true, or true ones of at most that weight.

        The partner must take such constraints. If none was named, one that does steps in.
        """
        alone = Formula()
        alone.add_atmost(lits, k, weights)  # refuses bad input before anything has changed
        self._alone(self._add_row, *alone.linear_constraints()[0])
        self._live().formula.declare(alone.variables)
        return None if no_return else self._alone(self._load_partner)

    def _add_row(self, terms: list[tuple[int, int]], least: int, total: int) -> None:
        """Partners differ on repeated variables and signs, so they get a row as it is stored."""
        formula, partner = self._live().formula, self._partner
        weighted = total > len(terms)
        if self._may_change_partner:
            self._choose_partner_for_atmost(weighted)
        if not self.supports_atmost():
            raise NotImplementedError(f"{partner.name} takes no at-most constraints")
        if not terms:
            formula.extend([[]] * least)
            return
        options: dict[str, Any] = {"no_return": False}
        if weighted:
            options["weights"] = [weight for weight, _ in terms]
        atmost = [-literal for _, literal in terms], total - least
        partner.inconsistent |= self._call_partner("add_atmost", atmost, options) is False
        formula.add_linear(terms, least)

    def _choose_partner_for_atmost(self, weighted: bool) -> None:
        """Minicard is MiniSat with counting. Weights take CaDiCaL and PySAT's propagator."""
        partner = self._partner
        if weighted and not hasattr(pysat.solvers.Solver, "activate_atmost"):
            raise NotImplementedError("this release of python-sat has no solver that takes weights")
        if weighted:
            partner.become("cadical195", {"native_card": True}, first="activate_atmost")
            self._may_change_partner = False
        elif partner.name != "minicard":
            partner.become("minicard", {})
        self._arguments = (partner.name, partner.options, *self._arguments[2:])

    def append_formula(self, formula: Any, no_return: bool = True) -> bool | None:
        """Add clauses: lists, a PySAT formula, or an integer array with a clause in each row."""
        if self.supports_atmost() or (
            self._may_change_partner and getattr(formula, "atmosts", None)
        ):
            for clause in formula:
                self.add_clause(clause)
        elif getattr(formula, "atmosts", None):
            raise NotImplementedError(f"{self._partner.name} takes no at-most constraints")
        else:
            self._alone(self._live().formula.extend, formula)
        return None if no_return else self._alone(self._load_partner)

    def set_phases(self, literals: Literals = (), hard: bool = False) -> None:
        """Have both engines try these literals first."""
        session = self._live()
        if hard and self._partner.name == "ergo":
            raise NotImplementedError("dlmsat does not pass hard phases on to Ergo")
        phases = self._alone(declared, session.formula, literals)
        self._alone(self._partner.set_phases, phases)
        session.prefer(phases)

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
            self.add_clause(negated(model))
            yield model

    def propagate(
        self, assumptions: Literals = (), phase_saving: int = 0
    ) -> tuple[bool, list[int]]:
        """Whether unit propagation of the assumptions ends without conflict, and what it sets."""
        started = process_time()
        literals = self._alone(declared, self._live().formula, assumptions)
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
        self._alone(self._partner.set_limit, "conflicts", index(budget))

    def prop_budget(self, budget: int = -1) -> None:
        """Limit the partner's propagations in :meth:`solve_limited`; -1 lifts the limit."""
        self._alone(self._partner.set_limit, "propagations", index(budget))

    def dec_budget(self, budget: int = -1) -> None:
        """Limit the partner's decisions in :meth:`solve_limited`; -1 lifts the limit."""
        self._alone(self._partner.set_limit, "decisions", index(budget))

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
        if len(self._live().formula) > self._clauses:
            self._alone(self._load_partner)
        return self._status

    def get_model(self) -> list[int] | None:
        """A literal for each variable if the last answer was True."""
        return self._alone(self._witness_if, True)

    def get_core(self) -> list[int] | None:
        """The assumptions that the last False rests on, or None if it needs none."""
        return self._alone(self._witness_if, False)

    def get_proof(self) -> list[str] | None:
        """The partner's DRUP lines, if the solver was made ``with_proof``."""
        proof: list[str] | None = self._ask_partner("get_proof")
        return proof

    @property
    def engine(self) -> str | None:
        """What gave the last answer: "dlm", "simplifier", "trivial", or the partner's name."""
        self._live()
        return self._engine

    @property
    def flips(self) -> int:
        """The flips of local search in all calls."""
        return self._live().incumbent.flips

    def accum_stats(self) -> dict[str, int]:
        """The partner's restarts, conflicts, decisions and propagations in all calls."""
        self._live()
        return self._partner.counts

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
        """Whether the partner takes ``add_atmost``."""
        self._live()
        return bool(self._partner.solver.supports_atmost())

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
            backend = self._partner.solver.solver if self._session else None
            if callable(getattr(type(backend), name, None)):
                return partial(self._ask_partner, name)
            if name in ("sync_with", "pengine") and hasattr(backend, name):
                return getattr(backend, name)
            if hasattr(backend, name) or name == "prev_assumps":
                raise Unsupported(f"{name} is a part of the partner that dlmsat keeps to itself")
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    # Copying and pickling, which leave out all that the engines have learned

    def __getstate__(self) -> dict[str, Any]:
        formula, partner = self._live().formula, self._partner
        if any(method == "connect_propagator" for method, *_ in partner.history):
            raise TypeError("a solver that has had a propagator cannot be copied or pickled")
        session = {
            "arguments": self._arguments,
            "formula": formula,
            "history": partner.history,
            "phases": list(partner.phases.values()),
            "limits": partner.limits,
            "answer": (self._status, self._engine, self._alone(self._witness_if, self._status)),
        }
        attributes = vars(self) | dict.fromkeys(["_session", "_partner", "_user", "_interruptible"])
        return {"version": PICKLE_VERSION, "attributes": attributes, "session": session}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] != PICKLE_VERSION:
            raise InputError(f"this release cannot read a solver of version {state['version']}")
        saved, attributes = state["session"], state["attributes"]
        self.call_time = attributes.get("_call_time", 0.0)
        self.accu_time = attributes.get("_total_time", 0.0)
        vars(self).update(attributes)
        self._start(*saved["arguments"])
        self._live().formula.extend(saved["formula"])
        self._live().formula.declare(saved["formula"].variables)
        for row in saved["formula"].linear_constraints():
            self._live().formula.add_linear(*row)
        for method, arguments, options in saved["history"]:
            self._ask_partner(method, *arguments, **options)
        if saved["phases"]:
            self.set_phases(saved["phases"])
        self._partner.limits.update(saved["limits"])
        self._status, self._engine, self._witness = saved["answer"]

    def _live(self) -> Incremental:
        if self._session is None:
            raise RuntimeError("the solver has been deleted")
        return self._session

    def _alone(self, action: Callable[..., Result], *arguments: Any) -> Result:
        """Do ``action(*arguments)`` while nobody else can.

        The interpreter switches threads and runs signal handlers only at calls and loops. There
        is none between the test and the claim, so unlike a lock, Ctrl-C cannot leave it held.
        """
        session, thread = self._session or self._live(), get_ident()
        if self._user is not None or self._session is not session:
            raise RuntimeError(IN_USE)
        self._user = thread
        try:
            return action(*arguments)
        except KeyboardInterrupt:
            session.scheduler.pause()  # it may have come while the threads were being stopped
            raise
        finally:
            self._user = None

    def _delete(self) -> None:
        self._session = None
        self._partner.release()

    def _witness_if(self, status: bool | None) -> list[int] | None:
        witness = self._witness if self._status is status else None
        return model_of(witness) if isinstance(witness, bytes) else witness and witness.copy()

    def _load_partner(self) -> bool:
        """Give the partner every clause. False means that it sees they are unsatisfiable."""
        partner = self._partner
        self._live().idle()
        partner.load()
        if partner.inconsistent and self._status is not False:
            self._status, self._engine, self._witness = False, partner.name, None
        return not partner.inconsistent

    def _ask_partner(self, method: str, *arguments: Any, **options: Any) -> Any:
        if self._user == get_ident():  # a propagator is calling back from the partner's search
            return self._partner.call(method, *arguments, **options)
        return self._alone(self._call_partner, method, arguments, options)

    def _call_partner(self, method: str, arguments: Any, options: dict[str, Any]) -> Any:
        """Call any method of the PySAT solver, once that has seen every clause as it was given."""
        session, partner = self._live(), self._partner
        session.keeps_gaps = True
        self._load_partner()
        result = partner.call(method, *arguments, **options)
        partner.remember(method, arguments, options)
        with suppress(NotImplementedError):
            session.formula.declare(max(0, partner.solver.nof_vars()))
        if method in ("add_atmost", "add_xor_clause", "observe"):
            named: Any = arguments[0] if arguments else options.get("lits", options.get("var"))
            session.use([named] if method == "observe" else named)
        return result

    def _require_stoppable(self, feature: str) -> None:
        self._live()
        if not self._partner.can_stop:
            name = self._partner.name
            raise NotImplementedError(f"{name} cannot be stopped, as {feature} requires")

    def _decide(self, assumptions: Literals, limited: bool) -> bool | None:
        session, partner = self._live(), self._partner
        started = process_time() if self.use_timer else 0.0
        budget = Budget(self._time_limit)
        if limited:
            self._interruptible = budget
            if self._interrupted or min(partner.limits.values(), default=1) <= 0:
                budget.stop()
        elif partner.limits:
            for counter in list(partner.limits):
                partner.set_limit(counter, -1)
        assumed = declared(session.formula, assumptions)
        self._status = self._engine = self._witness = None
        self._clauses = len(session.formula)
        session.scheduler.only = partner if partner.alone else None
        try:
            incumbent = session.solve(budget, assumed)
        finally:
            if partner.limits and partner.limits_last_one_call:
                partner.limits.clear()
        if incumbent.refuted:
            self._status, self._witness = False, incumbent.numbering.outward(incumbent.core) or None
        elif incumbent.given is not None:
            self._status, self._witness = True, incumbent.given
        self._engine = incumbent.finder
        if self.use_timer:
            self._record_time(started)
        return self._status

    def _record_time(self, started: float) -> None:
        if self.use_timer:
            self.call_time = process_time() - started
            self.accu_time += self.call_time
