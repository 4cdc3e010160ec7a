"""One growing formula, its two engines, and the last answer."""

from collections.abc import Iterable
from contextlib import suppress
from copy import deepcopy
from operator import index
from typing import Any, SupportsIndex

from dlmsat._base import Budget, Stopped
from dlmsat.errors import InputError
from dlmsat.sat._core import Formula
from dlmsat.solvers import turns
from dlmsat.solvers.local import LocalSearch
from dlmsat.solvers.sliced import backend_for

# After these the partner knows more than the clauses, and local search has to stay out.
CONSTRAINING = {"add_atmost", "add_xor_clause", "connect_propagator"}
# These are made again when the partner is rebuilt or copied.
LASTING = CONSTRAINING | {
    "activate_atmost",
    "configure",
    "disable_propagator",
    "disconnect_propagator",
    "enable_propagator",
    "ignore",
    "observe",
    "reset_observed",
    "start_mode",
}


def is_atmost(item: object) -> bool:
    if not isinstance(item, list | tuple) or len(item) not in (2, 3):
        return False
    return isinstance(item[0], list | tuple) and isinstance(item[1], int)


class Session:
    """``status`` is the last answer and ``engine`` the name of the engine that gave it."""

    def __init__(self, partner: str, options: dict[str, Any], seed: int, threads: int) -> None:
        self.arguments = (partner, options, seed, threads)
        self.formula = Formula()
        self.local = LocalSearch(self.formula, seed, threads)
        self.backend = backend_for(self.formula, partner, options)
        self.partner_only = options.get("sync_with") is not None
        self.status: bool | None = None
        self.engine: str | None = None
        self._witness: list[int] | None = None
        self._unread: turns.Engine | None = None  # the engine that still holds the witness
        self._variables = self._clauses = 0  # at the time of the last call

    def add_clause(self, clause: Any) -> None:
        """Add a clause, or where the partner takes them, PySAT's ``[literals, bound]``."""
        try:
            self.formula.add_clause(clause)
        except InputError:
            if not is_atmost(clause):
                raise
            self.ask_partner("add_atmost", *clause)

    def append_formula(self, formula: Any) -> None:
        if getattr(formula, "atmosts", None) and not self.backend.supports_atmost:
            raise NotImplementedError(f"{self.backend.name} takes no at-most constraints")
        if self.backend.supports_atmost:
            for clause in formula:
                self.add_clause(clause)
        else:
            self.formula.extend(formula)

    def declared(self, literals: Iterable[SupportsIndex]) -> list[int]:
        """The literals as checked integers. Their variables become part of the formula."""
        try:
            numbers = list(map(index, literals))
            if numbers:
                self.formula.declare(Formula([numbers]).variables)
        except InputError as error:
            raise InputError(str(error).removeprefix("clause 1: ")) from None
        return numbers

    def decide(
        self, literals: Iterable[SupportsIndex], budget: Budget, limited: bool
    ) -> bool | None:
        """Take turns until an answer, the budget's end, or if ``limited`` a partner's limit."""
        local, backend = self.local, self.backend
        assumptions = self.declared(literals)
        if backend.limits and not limited:
            backend.lift_limits()
        self.status = self.engine = self._witness = self._unread = None
        self._variables, self._clauses = self.formula.variables, len(self.formula)
        history = local.work + backend.work
        try:
            while not budget.ended and (not backend.limits or min(backend.limits.values()) > 0):
                engine = backend if self.partner_only else turns.cheaper(local, backend, history)
                answer = engine.turn(assumptions, turns.turn_length(engine), budget)
                if answer is not None:
                    turns.credit(engine, local if engine is backend else backend)
                    self._unread, self.engine, self.status = engine, engine.name, answer
                    break
        except Stopped:
            pass
        finally:
            local.end_call()
            if backend.limits and backend.limits_last_one_call:
                backend.limits.clear()
        return self.status

    def current_status(self) -> bool | None:
        if len(self.formula) > self._clauses:
            self.load_partner()
        return self.status

    def witness_of(self, status: bool) -> list[int] | None:
        witness = self.witness() if self.status is status else None
        return None if witness is None else witness.copy()

    def witness(self) -> list[int] | None:
        """The model after True, and after False the core. It is fetched only if asked for."""
        if self._unread is self.local:
            self._witness = self.local.model()
        elif self._unread and self.status:
            model = self.backend.model()
            # The partner has not met the variables of tautologies and of earlier assumptions.
            model += range(-len(model) - 1, -self._variables - 1, -1)
            self._witness = model
        elif self._unread:
            self._witness = self.backend.core()
        self._unread = None
        return self._witness

    def load_partner(self) -> bool:
        """Give the partner every clause. False means that it sees they are unsatisfiable."""
        self.witness()  # CaDiCaL aborts if asked for it after a change
        self.backend.catch_up(Budget())
        if self.backend.refuted and self.status is not False:
            self.status, self.engine, self._witness = False, self.backend.name, None
        return not self.backend.refuted

    def ask_partner(self, method: str, *arguments: Any, **options: Any) -> Any:
        """Call any method of the PySAT solver, once that has seen every clause."""
        self.load_partner()
        result = self.backend.call_directly(method, *arguments, **options)
        self.partner_only |= method in CONSTRAINING
        if method in LASTING:
            kept = (arguments, options)
            self.backend.history.append(
                (method, *(kept if method == "connect_propagator" else deepcopy(kept)))
            )
        with suppress(NotImplementedError):
            self.formula.declare(max(0, self.backend.solver.nof_vars()))
        return result

    def set_limit(self, counter: str, amount: int) -> None:
        self.witness()
        self.backend.set_limit(counter, amount)

    def set_phases(self, literals: Iterable[SupportsIndex]) -> None:
        phases = {abs(literal): literal for literal in self.declared(literals)}
        self.witness()
        self.backend.set_phases(phases)
        self.local.phases |= phases
        self.partner_only |= bool(phases) and self.backend.forces_phases

    def saved(self) -> dict[str, Any]:
        """What :meth:`restored` needs. It leaves out all that the engines have learned."""
        if any(method == "connect_propagator" for method, *_ in self.backend.history):
            raise TypeError("a solver that has had a propagator cannot be copied or pickled")
        return {
            "arguments": self.arguments,
            "formula": self.formula,
            "history": self.backend.history,
            "phases": list(self.backend.phases.values()),
            "limits": self.backend.limits,
            "answer": (self.status, self.engine, self.witness()),
        }

    @classmethod
    def restored(cls, saved: dict[str, Any]) -> "Session":
        session = cls(*saved["arguments"])
        for method, arguments, options in saved["history"]:
            session.ask_partner(method, *arguments, **options)
        session.formula.extend(saved["formula"])
        session.formula.declare(saved["formula"].variables)
        if saved["phases"]:
            session.set_phases(saved["phases"])
        session.backend.limits.update(saved["limits"])
        session.status, session.engine, session._witness = saved["answer"]
        return session
