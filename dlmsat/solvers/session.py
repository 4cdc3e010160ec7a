"""What a :class:`Solver` holds until it is deleted: the formula, its engines, the last answer."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from threading import get_ident
from typing import Any, Self, SupportsIndex, TypeVar

from dlmsat._core import Formula, declared, hard_constraints, is_plain, model_of, whole_weights
from dlmsat.common._base import Budget
from dlmsat.common.errors import InputError
from dlmsat.engines.recovered import Recovered
from dlmsat.engines.row_search import Rows
from dlmsat.engines.satisfy import Satisfy
from dlmsat.formats.conversion import is_atmost, with_atmosts
from dlmsat.portfolio.incremental import Incremental
from dlmsat.solvers.partner import ABOUT_A_PROPAGATOR, NEED_CLAUSES_AS_GIVEN, Partner
from dlmsat.task.settings import Settings

IN_USE = "the solver is in use by another call"

Literals = Iterable[SupportsIndex]
Value = TypeVar("Value")


class Session(Incremental):
    """Local search and a partner. Whatever changes them is done through :meth:`alone`.

    Attributes:
        status, engine: The last answer, and what gave it.
        may_change_partner: The caller has named none, so one that takes rows may step in.
        takes_rows: Whether ``add_atmost`` is allowed.
        user: The thread that is inside :meth:`alone`.
    """

    def __init__(self, partner: str, options: dict[str, Any], seed: int, threads: int) -> None:
        # A proof comes from the partner, so no other engine may refute.
        proves = bool(options.get("with_proof"))
        settings = Settings(algorithm="dlm", seed=seed, threads=threads, simplify=not proves)
        settings.partnered = True
        super().__init__(Formula(), settings, kinds=[Rows, Recovered])
        self.partner = Partner(self.task, partner, options)
        self.enlist(Satisfy(self.task))
        self.enlist(self.partner)
        self.keeps_gaps = proves or self.partner.alone
        self.status: bool | None = None
        self.engine: str | None = None
        self.user: int | None = None
        self.interrupted = self.may_change_partner = self._closed = False
        self.takes_rows = self.partner.counts_natively
        self._arguments = (partner, options, seed, threads)
        self._interruptible: Budget | None = None
        self._witness: bytes | list[int] | None = None  # the model's values, or the core
        self._constraints = 0  # at the time of the last call

    def alone(self, action: Callable[..., Value], *arguments: Any) -> Value:
        """Do ``action(self, *arguments)`` while nobody else can.

        The interpreter switches threads and runs signal handlers only at calls and loops. There
        is none between the test and the claim, so unlike a lock, Ctrl-C cannot leave it held.
        """
        thread = get_ident()
        if self.user is not None or self._closed:
            raise RuntimeError(IN_USE)
        self.user = thread
        try:
            return action(self, *arguments)
        except KeyboardInterrupt:
            self.scheduler.pause()  # it may have come while the threads were being stopped
            raise
        finally:
            self.user = None

    def close(self) -> None:
        self._closed = True
        self.partner.release()

    # The problem

    def extend(self, clauses: Iterable[Literals]) -> None:
        """Among the clauses there may be PySAT's ``[literals, bound]``."""
        if isinstance(clauses, Formula):
            self.formula.extend(self._hard_constraints_of(clauses))
            return
        clauses = lasting(clauses)
        try:
            self.formula.extend(clauses)
        except InputError:
            if not (isinstance(clauses, Iterable) and any(map(is_atmost, clauses))):
                raise
            self.extend(with_atmosts(clauses))

    def _hard_constraints_of(self, formula: Formula) -> Formula:
        if formula.weighted and any(weight is not None for weight in whole_weights(formula)):
            raise InputError(
                "a Solver cannot take soft clauses or an objective; use dlmsat.solve or MaxSAT"
            )
        if not is_plain(formula):
            raise InputError(
                "a Solver cannot take products of literals, integers, reals or rounded numbers; "
                "use dlmsat.solve"
            )
        if formula.rows:
            self._prepare_for_rows()
        is_bare = not formula.weighted and formula.names is None
        return formula if is_bare else hard_constraints(formula, Budget())

    def add_atmost(self, lits: Literals, k: SupportsIndex, weights: Any = ()) -> None:
        row = Formula()
        row.add_atmost(lits, k, weights)  # refuses bad input before anything has changed
        self.extend(row)

    def activate_atmost(self) -> None:
        """PySAT would attach a propagator in Python, which heeds neither limits nor Ctrl-C."""
        if not (self.takes_rows or hasattr(self.partner.solver.solver, "activate_atmost")):
            raise NotImplementedError(f"{self.partner.name} takes no at-most constraints")
        self.takes_rows = True

    def _prepare_for_rows(self) -> None:
        """Minicard is MiniSat with counting, so it takes the place of the default partner."""
        partner = self.partner
        if not self.takes_rows:
            raise NotImplementedError(f"{partner.name} takes no at-most constraints")
        if partner.knows_more:
            raise NotImplementedError("at-most constraints do not go with a propagator or a pool")
        if self.may_change_partner and partner.name != "minicard":
            partner.become("minicard")
            self._arguments = (partner.name, partner.options, *self._arguments[2:])

    def declare(self, literals: Literals) -> list[int]:
        return declared(self.formula, literals)

    def set_phases(self, literals: Literals) -> None:
        phases = self.declare(literals)
        self.partner.set_phases(phases)
        self.prefer(phases)

    def set_limit(self, counter: str, amount: int) -> None:
        self.partner.set_limit(counter, amount)

    # The answer

    def decide(self, assumptions: Literals, budget: Budget, limited: bool) -> bool | None:
        """Only a ``limited`` call heeds interrupts and the partner's limits."""
        partner = self.partner
        if limited:
            self._interruptible = budget
            if self.interrupted or partner.exhausted:
                budget.stop()
        elif partner.limits:
            for counter in list(partner.limits):
                partner.set_limit(counter, -1)
        assumed = declared(self.formula, assumptions)
        self.status = self.engine = self._witness = None
        self._constraints = len(self.formula) + self.formula.rows
        self.scheduler.only = partner if partner.alone else None
        try:
            incumbent = self.solve(budget, assumed)
        finally:
            if partner.limits and partner.limits_last_one_call:
                partner.limits.clear()
        if incumbent.refuted:
            self.status, self._witness = False, incumbent.numbering.outward(incumbent.core) or None
        elif incumbent.given is not None:
            self.status, self._witness = True, incumbent.given
        self.engine = incumbent.finder
        return self.status

    def interrupt(self) -> None:
        self.interrupted = True
        if budget := self._interruptible:
            budget.stop()

    def current_status(self) -> bool | None:
        if len(self.formula) + self.formula.rows > self._constraints:
            self.alone(Session.load_partner)
        return self.status

    def witness_if(self, status: bool | None) -> list[int] | None:
        witness = self._witness if self.status is status else None
        return model_of(witness) if isinstance(witness, bytes) else witness and witness.copy()

    # The partner

    def load_partner(self) -> bool:
        """Give the partner every clause. False means that it sees they are unsatisfiable."""
        partner = self.partner
        self.idle()
        partner.load()
        if partner.inconsistent and self.status is not False:
            self.status, self.engine, self._witness = False, partner.name, None
        return not partner.inconsistent

    def ask_partner(self, method: str, arguments: Iterable[Any], options: dict[str, Any]) -> Any:
        """Call any method of the PySAT solver, once that has seen every clause as it was given."""
        partner, self.keeps_gaps = self.partner, True
        arguments = tuple(map(lasting, arguments))
        options = {name: lasting(value) for name, value in options.items()}
        if method in ABOUT_A_PROPAGATOR and not partner.has_propagator:
            return False if method == "propagator_active" else None
        if method in NEED_CLAUSES_AS_GIVEN and self.formula.rows:
            raise NotImplementedError(f"{method} does not go with at-most constraints")
        self.load_partner()
        result = partner.call(method, *arguments, **options)
        partner.remember(method, arguments, options)
        if not self.formula.rows:
            with suppress(NotImplementedError):
                self.formula.declare(max(0, partner.solver.nof_vars()))
        if method in ("add_xor_clause", "observe"):
            named: Any = arguments[0] if arguments else options.get("lits", options.get("var"))
            self.use([named] if method == "observe" else named)
        return result

    def propagate(self, assumptions: Literals, phase_saving: int) -> tuple[bool, list[int]]:
        literals, self.keeps_gaps = self.declare(assumptions), True
        self.load_partner()
        return self.partner.propagate(literals, phase_saving)

    # Copies, which leave out all that the engines have learned

    def saved(self) -> dict[str, Any]:
        partner = self.partner
        if any(method == "connect_propagator" for method, *_ in partner.history):
            raise TypeError("a solver that has had a propagator cannot be copied or pickled")
        return {
            "arguments": self._arguments,
            "may_change_partner": self.may_change_partner,
            "takes_rows": self.takes_rows,
            "formula": self.formula,
            "history": partner.history,
            "phases": list(partner.phases.values()),
            "limits": partner.limits,
            "answer": (self.status, self.engine, self.witness_if(self.status)),
        }

    @classmethod
    def restored(cls, saved: dict[str, Any]) -> Self:
        session = cls(*saved["arguments"])
        for method, arguments, options in saved["history"]:
            session.ask_partner(method, arguments, options)
        session.may_change_partner = saved["may_change_partner"]
        session.takes_rows |= saved["takes_rows"]
        session.extend(saved["formula"])
        if saved["phases"]:
            session.set_phases(saved["phases"])
        session.partner.limits.update(saved["limits"])
        session.status, session.engine, session._witness = saved["answer"]
        return session


def upgraded(saved: dict[str, Any]) -> dict[str, Any]:
    """From version 1, whose history has the calls of ``add_atmost``, to version 2."""
    formula = Formula(saved["formula"].clauses(), saved["formula"].variables)
    may_change_partner = saved.get("may_change_partner", False)
    takes_rows, history = may_change_partner, []
    for method, arguments, options in saved["history"]:
        if method == "add_atmost":
            formula.add_atmost(arguments[0], arguments[1], options.get("weights"))
        if method in ("activate_atmost", "add_atmost"):
            takes_rows = True
        else:
            history.append((method, arguments, options))
    changes = {"may_change_partner": may_change_partner, "takes_rows": takes_rows}
    return saved | changes | {"formula": formula, "history": history}


def lasting(argument: Any) -> Any:
    """An argument in a form that can be read more than once."""
    return list(argument) if isinstance(argument, Iterator) else argument
