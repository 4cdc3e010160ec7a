"""The methods of CPMpy's ``SolverInterface``."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from typing import Any, Self

from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import Expression
from cpmpy.expressions.utils import flatlist, is_any_list
from cpmpy.expressions.variables import NegBoolView, _BoolVarImpl, _NumVarImpl
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.transformations.get_variables import get_variables

from dlmsat import __version__
from dlmsat._base import Budget
from dlmsat.cpmpy.flattening import flat_constraints, flat_objective
from dlmsat.cpmpy.posting import post
from dlmsat.cpmpy.rows import Terms, add_equal, normalised
from dlmsat.cpmpy.rules import rule_of, summed, whole
from dlmsat.cpmpy.searching import Answer, Options, Search, answer_of
from dlmsat.cpmpy.variables import Variables
from dlmsat.errors import InputError, UsageError
from dlmsat.sat._core import Formula
from dlmsat.sat.result import OPTIMUM_FOUND, SATISFIABLE, UNKNOWN, UNSATISFIABLE, Result
from dlmsat.sat.settings import Settings

NAME = "dlmsat"
STATUSES = {
    OPTIMUM_FOUND: ExitStatus.OPTIMAL,
    SATISFIABLE: ExitStatus.FEASIBLE,
    UNSATISFIABLE: ExitStatus.UNSATISFIABLE,
    UNKNOWN: ExitStatus.UNKNOWN,
}


class CPM_dlmsat(SolverInterface):  # type: ignore[misc]
    """What ``SolverLookup.get("dlmsat", model)`` gives.

    ``seed``, ``threads`` and ``exact`` are as in :func:`dlmsat.solve`. Given here, they hold for
    each call that does not give its own. A change that raises leaves the solver as it was.

    Attributes:
        engine: What found the last answer, as in :class:`dlmsat.Result`.
        exact: False if the last OPTIMAL or UNSATISFIABLE rests on HiGHS's floating point.
    """

    def __init__(self, cpm_model: Any = None, subsolver: str | None = None, **options: Any) -> None:
        if subsolver is not None:
            raise UsageError(f"dlmsat has no subsolvers, so none named {subsolver!r}")
        self.engine: str | None = None
        self.exact = True
        self.objective_: Any = None
        self._options = checked(Options(), options)
        self._formula = Formula()
        self._variables = Variables(self._formula)
        self._search = Search(self._formula)
        self._shown: dict[str, Any] = {}  # as user_vars, but in an order that repeats
        self._costs: Terms = []  # what is minimised
        self._hint: list[tuple[Any, int]] = []
        self._core: list[Any] | None = None
        super().__init__(name=NAME, cpm_model=cpm_model)

    @staticmethod
    def supported() -> bool:
        return True

    @staticmethod
    def version() -> str:
        return __version__

    @property
    def native_model(self) -> Formula:
        """The hard constraints. Clauses and rows may be added to it."""
        return self._formula

    def solver_var(self, cpm_var: Any) -> Any:
        """A Boolean's literal, or an integer as a constant and ``(coefficient, literal)`` pairs."""
        if isinstance(cpm_var, _BoolVarImpl):
            return self._variables.literal(cpm_var)
        if not isinstance(cpm_var, _NumVarImpl):
            return whole(cpm_var)
        with self._change():
            encoding = self._variables.any_encoding(cpm_var)
        return encoding.least, list(encoding.terms)

    # The problem

    def transform(self, cpm_expr: Any) -> list[Any]:
        """The constraints in flat normal form. This does not change the solver."""
        return flat_constraints(cpm_expr, type(self._csemap)())

    def add(self, cpm_expr: Any) -> Self:
        """Add a constraint or a nested list of them, before or between calls."""
        constraints = list(cpm_expr) if isinstance(cpm_expr, Iterator) else cpm_expr
        with self._change():
            self._post(flat_constraints(constraints, self._csemap))
            self._show(get_variables(constraints))
        return self

    __add__ = add

    def objective(self, expr: Any, minimize: bool) -> None:
        """Set the objective, in place of any earlier one."""
        if is_any_list(expr):
            raise InputError("an objective is one expression, not a list")
        with self._change():
            linear, definitions = flat_objective(expr, self._csemap)
            self._post(definitions)
            terms, _ = summed([(1 if minimize else -1, linear)])
            costs, _ = normalised(self._variables.terms_of(terms)[0])
            Formula().set_objective(costs)  # which refuses weights that are too large
            self._show(get_variables(expr))
        self.objective_, self._costs = expr, costs

    def has_objective(self) -> bool:
        return self.objective_ is not None

    def solution_hint(self, cpm_vars: Any, vals: Any) -> None:
        """Start later calls from these values, which need not be complete or feasible."""
        variables, values = flatlist([cpm_vars]), flatlist([vals])
        if len(variables) != len(values):
            raise InputError(f"the hint has {len(variables)} variables and {len(values)} values")
        for variable in variables:
            if not isinstance(variable, _NumVarImpl):
                raise InputError(f"a hint is for variables, and {variable} is none")
        self._hint = list(zip(variables, map(whole, values), strict=True))

    @contextmanager
    def _change(self) -> Iterator[None]:
        """Make a change whole or not at all.

        CPMpy remembers each subexpression that has a variable. If it remembered one whose
        definition was never added, a later constraint would use a variable that means nothing.
        """
        variables, shared = self._variables, self._csemap
        tables: list[dict[Any, Any]] = [variables.booleans, variables.encodings, self._shown]
        lengths = [(table, len(table)) for table in (*tables, shared.flat_map, shared.decomp_map)]
        variables.formula = Formula(variables=self._formula.variables)
        try:
            yield
            self._formula.extend(variables.formula)
        except BaseException:
            for table, length in lengths:
                while len(table) > length:
                    table.popitem()
            raise
        finally:
            variables.formula = self._formula

    def _post(self, flat: list[Any]) -> None:
        post([rule_of(constraint) for constraint in flat], self._variables, self._formula)

    def _show(self, variables: Iterable[Any]) -> None:
        """Have these variables get values, even if no rule is left that names them."""
        new = {each.name: each for each in variables if each.name not in self._shown}
        self._variables.terms_of([(1, each) for each in new.values()])
        self._shown |= new
        self.user_vars.update(new.values())

    # Solving

    def solve(
        self,
        time_limit: float | None = None,
        assumptions: Iterable[Any] | None = None,
        display: Any = None,
        **options: Any,
    ) -> bool:
        """Whether a solution was found. At the time limit the variables have the best so far.

        Args:
            time_limit: Seconds of wall clock.
            assumptions: Boolean variables or their negations, which must be true in this call.
            display: Expressions to print, or a function to call, at each better solution.
            **options: ``seed``, ``threads`` and ``exact``.
        """
        budget, chosen = budget_of(time_limit), checked(self._options, options)
        assumed = self._assume(assumptions)
        answer = Answer()
        try:
            if self.has_objective():
                answer = self._optimise(list(assumed), budget, chosen, display)
            else:
                answer = self._search.decide(list(assumed), self._hinted(), budget, chosen)
        except KeyboardInterrupt as error:
            answer = answer_of(error.result) if hasattr(error, "result") else answer
            raise
        finally:
            self._publish(answer, assumed, budget)
        if answer.model is not None and not self.has_objective():
            self.print_display(display)
        return answer.model is not None

    def solveAll(
        self,
        display: Any = None,
        time_limit: float | None = None,
        solution_limit: int | None = None,
        call_from_model: bool = False,
        assumptions: Iterable[Any] | None = None,
        **options: Any,
    ) -> int:
        """Count and display the solutions, or with an objective the optimal ones.

        The status is OPTIMAL if all were found. The solver can be used afterwards as before.
        """
        budget, chosen = budget_of(time_limit), checked(self._options, options)
        if solution_limit is not None and solution_limit < 1:
            raise UsageError(f"solution_limit must be at least 1, not {solution_limit}")
        assumed = self._assume(assumptions)
        switch = self._formula.variable()  # what this call adds holds only while it is true
        count, answer, last = 0, Answer(), Answer()
        try:
            if self.has_objective():
                answer = self._optimise(list(assumed), budget, chosen, None)
                if answer.model is not None:
                    true = set(answer.model)
                    best = sum(weight for weight, literal in self._costs if literal in true)
                    add_equal(self._formula, self._costs, best, [switch])
                answer = Answer() if answer.status == SATISFIABLE else answer
            else:
                answer = self._search.decide(list(assumed), self._hinted(), budget, chosen)
            while answer.model is not None:
                count, last = count + 1, answer._replace(exact=answer.exact and last.exact)
                self._assign(answer.model)
                same = [
                    literal
                    for each in self._shown.values()
                    for literal in self._variables.literals_fixing(each, each.value())
                ]
                self.print_display(display)
                if count == solution_limit:
                    break
                self._formula.add_clause([-switch, *(-literal for literal in same)])
                answer = self._search.decide([switch, *assumed], [], budget, chosen)
        finally:
            self._formula.add_clause([-switch])
            if count:
                status = OPTIMUM_FOUND if answer.status == UNSATISFIABLE else SATISFIABLE
                answer = last._replace(status=status, exact=answer.exact and last.exact)
            self._publish(answer, assumed, budget)
        return count

    def get_core(self) -> list[Any]:
        """Some of the last call's assumptions that cannot hold together. It need not be minimal."""
        if self._core is None:
            status = self.cpm_status.exitstatus.name
            raise UsageError(f"there is a core only after UNSATISFIABLE, not after {status}")
        return list(self._core)

    def _assume(self, assumptions: Iterable[Any] | None) -> dict[int, Any]:
        """The assumptions by their literals."""
        given = [] if assumptions is None else flatlist(list(assumptions))
        for each in given:
            if not isinstance(each, _BoolVarImpl):
                raise NotSupportedError(
                    f"an assumption must be a Boolean variable or its negation, not {each}"
                )
        return {self._variables.literal(each): each for each in given}

    def _hinted(self) -> list[int]:
        """A hint is advice, so one for an unknown variable or an impossible value is left out."""
        return [
            literal
            for variable, value in self._hint
            if variable_of(variable).name in self._shown and variable.lb <= value <= variable.ub
            for literal in self._variables.literals_at(variable, value)
        ]

    def _optimise(
        self, assumptions: list[int], budget: Budget, options: Options, display: Any
    ) -> Answer:
        def report(result: Result) -> None:
            self._assign(result.model)
            self.print_display(display)

        problem = copy(self._formula)
        problem.set_objective(self._costs)
        callback = None if display is None else report
        hint = self._hinted()
        return self._search.optimise(problem, assumptions, hint, budget, options, callback)

    def _assign(self, model: list[int] | None) -> None:
        is_true = set(model or ()).__contains__
        for each in self._shown.values():
            each._value = None if model is None else self._variables.value(each, is_true)
        self.objective_value_ = None
        if model is not None and self.has_objective():
            objective = self.objective_
            value = objective.value() if isinstance(objective, Expression) else objective
            self.objective_value_ = int(value)

    def _publish(self, answer: Answer, assumed: dict[int, Any], budget: Budget) -> None:
        self._assign(answer.model)
        self.engine, self.exact, self._core = answer.engine, answer.exact, None
        if answer.status == UNSATISFIABLE:
            core = set(answer.core or ())
            self._core = [each for literal, each in assumed.items() if literal in core]
        self.cpm_status = SolverStatus(self.name)
        self.cpm_status.exitstatus = STATUSES[answer.status]
        self.cpm_status.solve_time = self.cpm_status.runtime = budget.elapsed


def variable_of(literal: Any) -> Any:
    return literal._bv if isinstance(literal, NegBoolView) else literal


def budget_of(time_limit: float | None) -> Budget:
    if time_limit is not None and not time_limit > 0:
        raise UsageError(f"time_limit must be positive, not {time_limit}")
    return Budget(time_limit)


def checked(defaults: Options, options: dict[str, Any]) -> Options:
    if unknown := sorted(options.keys() - Options._fields):
        raise UsageError(f"dlmsat has no option {unknown[0]!r}; it has seed, threads and exact")
    chosen = defaults._replace(**options)
    if options:
        Settings(**chosen._asdict())  # which checks their ranges
    return chosen
