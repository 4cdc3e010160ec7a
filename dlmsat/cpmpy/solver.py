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
from dlmsat._core import Formula, append_clause
from dlmsat.common._base import Budget
from dlmsat.common.budgets import Steps
from dlmsat.common.errors import InputError, UsageError
from dlmsat.cpmpy.expressions import implies, variable_of, whole
from dlmsat.cpmpy.flattening import Flattener
from dlmsat.cpmpy.searching import Answer, Call, Search, answer_of, finished
from dlmsat.cpmpy.translating import Objective, Translation, value_of
from dlmsat.model.result import OPTIMUM_FOUND, SATISFIABLE, UNKNOWN, UNSATISFIABLE, Result
from dlmsat.task.settings import Settings

NAME = "dlmsat"
OPTIONS = {"seed": 0, "threads": 1, "exact": False}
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
    ``solve`` translates it within its own limit.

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
        self._options = checked(OPTIONS, options)
        self._translation = Translation()
        self._formula, self._number = self._translation.formula, self._translation.number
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
        """The hard constraints, with integers as integers. More may be added to it."""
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
        """A Boolean's literal, or an integer's variable, in ``native_model``."""
        if not isinstance(cpm_var, _NumVarImpl):
            return whole(cpm_var)
        self._apply(self._translation.declare([cpm_var]))
        return self._number(cpm_var)

    # The problem

    def add(self, cpm_expr: Any) -> Self:
        """Add a constraint or a nested list of them, before or between calls."""
        constraints = list(cpm_expr) if isinstance(cpm_expr, Iterator) else cpm_expr
        self._apply(self._change(toplevel_list(constraints, merge_and=False)))
        return self

    __add__ = add

    def objective(self, expr: Any, minimize: bool) -> None:
        """Set the objective, in place of any earlier one."""
        if expr is None or is_any_list(expr):
            raise InputError(f"an objective is one expression, not a {type(expr).__name__}")
        self._apply(self._change([], expr, minimize))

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

    def _apply(self, steps: Steps[None]) -> None:
        self._catch_up(Budget())
        finished(steps, Budget())

    def _catch_up(self, budget: Budget) -> bool:
        """Go on with the constructor's model. False if the budget ends before that is done."""
        if self._waiting is not None:
            # An error or Ctrl-C closes the steps and undoes them, so the next call begins again.
            if self._steps is None or getgeneratorstate(self._steps) == GEN_CLOSED:
                self._steps = self._change(*self._waiting)
            if not finished(self._steps, budget):
                return False
            self._waiting = None
        return True

    def _prepare(self, assumed: list[Any], budget: Budget, options: dict[str, Any]) -> Call | None:
        """None if the budget ends before all is translated.

        A hint is advice, so one for an unknown variable or an impossible value is left out.
        """
        if not self._catch_up(budget):
            return None
        if not finished(self._translation.declare([*self._user_vars, *assumed]), budget):
            return None
        hint = {
            self._number(x): value
            for x, value in self._hint
            if self._translation.knows(variable_of(x)) and x.lb <= value <= x.ub
        }
        return Call(budget, options, list(map(self._number, assumed)), hint)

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
        assumed, answer = listed(assumptions), Answer()
        try:
            if call := self._prepare(assumed, budget, chosen):
                answer = self._first_answer(call, display)
        except KeyboardInterrupt as error:
            answer = answer_of(error.result) if hasattr(error, "result") else answer
            raise
        finally:
            self._publish(answer, assumed, budget)
        if answer.numbers is not None and not self.has_objective():
            self.print_display(display)
        return answer.numbers is not None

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
        assumed, switch = listed(assumptions), 0
        count, answer, last = 0, Answer(), Answer()
        try:
            if (call := self._prepare(assumed, budget, chosen)) is None:
                return 0
            switch = self._number(listing := Flattener.boolean())  # of all that this call adds
            answer = self._first_answer(call, None)
            if self._goal and answer.numbers is not None:
                as_good = implies(listing, self.objective_ == self._goal.value(answer.numbers))
                steps = self._translation.extend([as_good])
                if answer.status != OPTIMUM_FOUND or not finished(steps, budget):
                    steps.close()
                    answer = Answer()  # no solution is known to be one of those to list
            call = call._replace(assumptions=[switch, *call.assumptions], hint={})
            while answer.numbers is not None:
                count, last = count + 1, answer._replace(exact=answer.exact and last.exact)
                self._assign(answer.numbers)
                variables = sorted(map(variable_of, self._user_vars), key=self._number)
                others = [self._translation.other_than(x, x.value()) for x in variables]
                self.print_display(display)
                if count == solution_limit:
                    break
                append_clause(self._formula, [-switch, *others])
                answer = self._search.decide(call)
        finally:
            if switch:
                append_clause(self._formula, [-switch])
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

    def _first_answer(self, call: Call, display: Any) -> Answer:
        def report(result: Result) -> None:
            self._assign(answer_of(result).numbers)
            self.print_display(display)

        if (goal := self._goal) is None:
            return self._search.decide(call)
        problem = copy(self._formula)
        problem.extend([[guard] for guard in goal.guards])
        problem.set_objective(goal.terms, maximize=not goal.minimize)
        return self._search.optimise(problem, call, None if display is None else report)

    def _assign(self, numbers: list[int] | None) -> None:
        self.objective_value_ = self._goal.value(numbers) if self._goal and numbers else None
        if numbers is None:
            for each in self._translation.named.values():
                each.clear()
            return
        for each in map(variable_of, self._user_vars):
            value = value_of(self._number(each), numbers)
            each._value = bool(value) if each.is_bool() else value

    def _publish(self, answer: Answer, assumed: list[Any], budget: Budget) -> None:
        self._assign(answer.numbers)
        self.engine, self.exact, self._core = answer.engine, answer.exact, None
        if answer.status == UNSATISFIABLE:
            core, by_literal = set(answer.core or ()), {self._number(x): x for x in assumed}
            self._core = [each for literal, each in by_literal.items() if literal in core]
        self.cpm_status = SolverStatus(self.name)
        self.cpm_status.exitstatus = STATUSES[answer.status]
        self.cpm_status.solve_time = self.cpm_status.runtime = budget.elapsed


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


def checked(defaults: dict[str, Any], options: dict[str, Any]) -> dict[str, Any]:
    if unknown := sorted(options.keys() - OPTIONS):
        raise UsageError(f"dlmsat has no option {unknown[0]!r}; it has seed, threads and exact")
    if options:
        Settings(**options)  # which checks their ranges
    return defaults | options
