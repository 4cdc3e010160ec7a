"""The methods of CPMpy's ``SolverInterface``."""

from collections.abc import Iterable, Iterator
from copy import copy
from inspect import GEN_CLOSED, getgeneratorstate
from typing import Any, Self

from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.utils import flatlist, is_any_list
from cpmpy.expressions.variables import _BoolVarImpl, _NumVarImpl
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.transformations.normalize import toplevel_list

from dlmsat import __version__
from dlmsat._core import Formula
from dlmsat.common._base import Budget
from dlmsat.common.errors import InputError, UsageError
from dlmsat.cpmpy.expressions import variable_of, whole
from dlmsat.cpmpy.rows import add_equal
from dlmsat.cpmpy.rules import Steps
from dlmsat.cpmpy.searching import Answer, Options, Search, answer_of
from dlmsat.cpmpy.translating import Objective, Translation
from dlmsat.model.result import OPTIMUM_FOUND, SATISFIABLE, UNKNOWN, UNSATISFIABLE, Result
from dlmsat.task.settings import Settings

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

    ``Model.solve`` gives the constructor no time limit. So the model waits until it is needed, and
    ``solve`` encodes it within its own limit.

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
        self._translation = Translation()
        self._formula, self._variables = self._translation.formula, self._translation.variables
        self._search = Search(self._formula)
        self._goal: Objective | None = None
        self._hint: list[tuple[Any, int]] = []
        self._core: list[Any] | None = None
        self._waiting: tuple[list[Any], Any, bool] | None = None  # the arguments of _change
        self._steps: Steps[None] | None = None  # that change, if it has begun
        super().__init__(name=NAME)
        if cpm_model is not None:
            constraints = toplevel_list(cpm_model.constraints, merge_and=False)
            self.objective_ = cpm_model.objective_
            self._waiting = constraints, self.objective_, cpm_model.objective_is_min

    @staticmethod
    def supported() -> bool:
        return True

    @staticmethod
    def version() -> str:
        return __version__

    @property
    def native_model(self) -> Formula:
        """The hard constraints. Clauses and rows may be added to it."""
        self._catch_up(Budget())
        return self._formula

    @property
    def user_vars(self) -> set[Any]:
        """The variables that get values, and in which the solutions of ``solveAll`` differ."""
        self._catch_up(Budget())
        return self._user_vars

    @user_vars.setter
    def user_vars(self, variables: set[Any]) -> None:
        self._catch_up(Budget())
        self._user_vars = variables

    def solver_var(self, cpm_var: Any) -> Any:
        """A Boolean's literal, or an integer as a constant and ``(coefficient, literal)`` pairs."""
        if not isinstance(cpm_var, _NumVarImpl):
            return whole(cpm_var)
        self._catch_up(Budget())
        finished(self._translation.declare([cpm_var]), Budget())
        if cpm_var.is_bool():
            return self._variables.literal(cpm_var)
        encoding = self._variables.any_encoding(cpm_var)
        return encoding.least, list(encoding.terms)

    # The problem

    def add(self, cpm_expr: Any) -> Self:
        """Add a constraint or a nested list of them, before or between calls."""
        constraints = list(cpm_expr) if isinstance(cpm_expr, Iterator) else cpm_expr
        self._catch_up(Budget())
        finished(self._change(toplevel_list(constraints, merge_and=False)), Budget())
        return self

    __add__ = add

    def objective(self, expr: Any, minimize: bool) -> None:
        """Set the objective, in place of any earlier one."""
        if expr is None or is_any_list(expr):
            raise InputError(f"an objective is one expression, not a {type(expr).__name__}")
        self._catch_up(Budget())
        finished(self._change([], expr, minimize), Budget())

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

    def _change(
        self, constraints: list[Any], objective: Any = None, minimize: bool = True
    ) -> Steps[None]:
        variables, goal = yield from self._translation.extend(constraints, objective, minimize)
        if goal is not None:
            self.objective_, self._goal = objective, goal
        self._user_vars.update(variables)

    def _catch_up(self, budget: Budget) -> bool:
        """Go on encoding the constructor's model. False if the budget ends before that is done."""
        if self._waiting is not None:
            # An error or Ctrl-C closes the steps and undoes them, so the next call begins again.
            if self._steps is None or getgeneratorstate(self._steps) == GEN_CLOSED:
                self._steps = self._change(*self._waiting)
            if not finished(self._steps, budget):
                return False
            self._waiting = None
        return True

    def _prepare(self, assumptions: list[Any], budget: Budget) -> dict[int, Any] | None:
        """The assumptions by their literals, or None if the budget ends before all is encoded."""
        if not self._catch_up(budget):
            return None
        if not finished(self._translation.declare([*self._user_vars, *assumptions]), budget):
            return None
        return {self._variables.literal(each): each for each in assumptions}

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
        given, assumed, answer = listed(assumptions), None, Answer()
        try:
            if (assumed := self._prepare(given, budget)) is not None:
                answer = self._first_answer(list(assumed), budget, chosen, display)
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
        given, assumed, switch = listed(assumptions), None, None
        count, answer, last = 0, Answer(), Answer()
        try:
            if (assumed := self._prepare(given, budget)) is None:
                return 0
            switch = self._formula.variable()  # what this call adds holds only while it is true
            answer = self._first_answer(list(assumed), budget, chosen, None)
            if (goal := self._goal) and answer.model is not None:
                as_good = add_equal(
                    self._formula, goal.costs, goal.cost(set(answer.model)), [switch]
                )
                if answer.status != OPTIMUM_FOUND or not finished(as_good, budget):
                    answer = Answer()  # no solution is known to be one of those to list
                self._formula.extend([[-switch, guard] for guard in goal.guards])
            while answer.model is not None:
                count, last = count + 1, answer._replace(exact=answer.exact and last.exact)
                self._assign(answer.model)
                same = sorted(
                    literal
                    for each in map(variable_of, self._user_vars)
                    for literal in self._variables.literals_fixing(each, each.value())
                )
                self.print_display(display)
                if count == solution_limit:
                    break
                self._formula.add_clause([-switch, *(-literal for literal in same)])
                answer = self._search.decide([switch, *assumed], [], budget, chosen)
        finally:
            if switch:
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

    def _hinted(self) -> list[int]:
        """A hint is advice, so one for an unknown variable or an impossible value is left out."""
        return [
            literal
            for variable, value in self._hint
            if self._translation.knows(variable_of(variable))
            and variable.lb <= value <= variable.ub
            for literal in self._variables.literals_at(variable, value)
        ]

    def _first_answer(
        self, assumptions: list[int], budget: Budget, options: Options, display: Any
    ) -> Answer:
        def report(result: Result) -> None:
            self._assign(result.model)
            self.print_display(display)

        hint = self._hinted()
        if self._goal is None:
            return self._search.decide(assumptions, hint, budget, options)
        problem = copy(self._formula)
        problem.extend([[guard] for guard in self._goal.guards])
        problem.set_objective(self._goal.costs)
        callback = None if display is None else report
        return self._search.optimise(problem, assumptions, hint, budget, options, callback)

    def _assign(self, model: list[int] | None) -> None:
        self.objective_value_ = None
        if model is None:
            for each in self._translation.named.values():
                each.clear()
            return
        true = set(model)
        for each in map(variable_of, self._user_vars):
            each._value = self._variables.value(each, true.__contains__)
        if self._goal:
            self.objective_value_ = self._goal.value(true)

    def _publish(self, answer: Answer, assumed: dict[int, Any] | None, budget: Budget) -> None:
        self._assign(answer.model)
        self.engine, self.exact, self._core = answer.engine, answer.exact, None
        if answer.status == UNSATISFIABLE:
            core = set(answer.core or ())
            self._core = [each for literal, each in (assumed or {}).items() if literal in core]
        self.cpm_status = SolverStatus(self.name)
        self.cpm_status.exitstatus = STATUSES[answer.status]
        self.cpm_status.solve_time = self.cpm_status.runtime = budget.elapsed


def finished(steps: Steps[Any], budget: Budget) -> bool:
    """Take the steps until they or the budget end."""
    try:
        return not any(budget.ended for _ in steps)
    except BaseException:
        steps.close()  # Ctrl-C may have come between two steps
        raise


def listed(assumptions: Iterable[Any] | None) -> list[Any]:
    given: list[Any] = [] if assumptions is None else flatlist(list(assumptions))
    for each in given:
        if not isinstance(each, _BoolVarImpl):
            raise NotSupportedError(
                f"an assumption must be a Boolean variable or its negation, not {each}"
            )
    return given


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
