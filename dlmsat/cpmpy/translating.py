"""Adding CPMpy's constraints and objectives to a formula, in steps, and whole or not at all."""

from collections.abc import Container, Hashable, Iterable, Iterator
from contextlib import contextmanager
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import Expression
from cpmpy.expressions.variables import _NumVarImpl

from dlmsat._core import Formula
from dlmsat.common.errors import InputError
from dlmsat.cpmpy.decompositions import decomposed
from dlmsat.cpmpy.expressions import all_of, operator_of, variable_of
from dlmsat.cpmpy.flattening import MOST_VALUES, Flattener, Guards
from dlmsat.cpmpy.posting import post
from dlmsat.cpmpy.rows import Terms, normalised
from dlmsat.cpmpy.rules import Steps
from dlmsat.cpmpy.variables import Variables


class Objective(NamedTuple):
    """``sign`` times the objective is ``least`` plus the costs of the true literals.

    It is defined only where the ``guards`` are true. They are no part of the formula, since they
    do not bind a later objective.
    """

    costs: Terms
    least: int
    sign: int
    guards: list[int]

    def cost(self, true: Container[int]) -> int:
        return sum(weight for weight, literal in self.costs if literal in true)

    def value(self, true: Container[int]) -> int:
        return self.sign * (self.least + self.cost(true))


class Translation:
    """What CPMpy's constraints have become.

    Attributes:
        formula: The hard constraints.
        variables: The literals that stand for CPMpy's variables in it.
        named: The user's variables by name, which leaves out those for inner expressions.
    """

    def __init__(self) -> None:
        self.formula = Formula()
        self.variables = Variables(self.formula)
        self.named: dict[str, Any] = {}
        self._known: dict[Hashable, Any] = {}  # as in a Flattener

    def knows(self, variable: Any) -> bool:
        return variable.name in self.named and is_alike(variable, self.named[variable.name])

    def extend(
        self, constraints: list[Any], objective: Any = None, minimize: bool = True
    ) -> Steps[tuple[set[Any], Objective | None]]:
        """Returns the variables that the arguments name, and the objective if there is one."""
        with self._change():
            named, shared = yield from self._survey([constraints, objective])
            flattener, sign = Flattener(self._known, shared, decomposed), 1 if minimize else -1
            yield from flattener.require(all_of(constraints))
            guards: Guards = []
            parts = [] if objective is None else [(sign, objective)]
            linear = yield from flattener.linear(parts, guards)
            defined = yield from flattener.literal(all_of(guards))
            yield from post(flattener.rules, self.variables, self.formula)
            terms, least = yield from self.variables.terms_of(list(linear.terms.values()))
            costs, more = yield from normalised(terms)
            goal = Objective(costs, linear.constant + least + more, sign, self._literals(defined))
            variables = set()
            for variable in named.values():
                self._give_literals(variable)
                variables.add(variable)
                yield
            return variables, None if objective is None else goal

    def _literals(self, defined: Any) -> list[int]:
        """Literals that are all true exactly where this literal of CPMpy's is."""
        if defined is True:
            return []
        if defined is False:
            return [new := self.variables.formula.variable(), -new]
        return [self.variables.literal(defined)]

    def declare(self, variables: Iterable[Any]) -> Steps[None]:
        """Give literals to those variables that have none, as no constraint names them."""
        new = []
        for each in map(variable_of, variables):
            if not isinstance(each, _NumVarImpl):
                raise InputError(f"user_vars is for variables, and {each} is none")
            if not self.knows(each):
                new.append(each)
            yield
        for each in sorted(new, key=attrgetter("name")):  # a set's order differs between runs
            with self._change():
                self._name(each)
                self._give_literals(each)
            yield

    def _name(self, variable: Any) -> None:
        if variable.ub - variable.lb >= MOST_VALUES:
            raise NotSupportedError(f"{variable} has more than 2**63 values, which is the limit")
        if not is_alike(variable, self.named.setdefault(variable.name, variable)):
            raise InputError(
                f"two variables with different bounds or kinds are named {variable.name}"
            )

    def _give_literals(self, variable: Any) -> None:
        if variable.is_bool():
            self.variables.literal(variable)
        else:
            self.variables.any_encoding(variable)

    def _survey(self, expressions: list[Any]) -> Steps[tuple[dict[str, Any], set[int]]]:
        """The variables by name, and the ids of the expressions that occur more than once."""
        named: dict[str, Any] = {}
        seen, shared = set(), set()
        pending: list[Iterator[Any]] = [iter(expressions)]
        while pending:
            for item in pending[-1]:
                yield
                if isinstance(item, _NumVarImpl):
                    variable = variable_of(item)
                    self._name(variable)
                    named.setdefault(variable.name, variable)
                elif isinstance(item, Expression):
                    if id(item) in seen:
                        shared.add(id(item))
                        continue
                    seen.add(id(item))
                    pending.append(iter(item.args[1] if operator_of(item) == "wsum" else item.args))
                    break
                elif isinstance(item, (list, tuple)):
                    pending.append(iter(item))
                    break
                elif isinstance(item, np.ndarray) and item.dtype == object:
                    pending.append(item.flat)
                    break
            else:
                pending.pop()
        return named, shared

    @contextmanager
    def _change(self) -> Iterator[None]:
        """Make a change whole or not at all.

        If the variable for an inner expression were remembered though its definition was never
        added, a later constraint would use a variable that means nothing.
        """
        variables, values, size = self.variables, self.variables.values, self._size()
        tables: list[dict[Any, Any]] = [variables.booleans, variables.encodings]
        lengths = [(table, len(table)) for table in (*tables, self.named, self._known)]
        variables.formula = Formula(variables=self.formula.variables)
        try:
            yield
            self.formula.extend(variables.formula)
        except BaseException:
            if self._size() == size:  # otherwise Ctrl-C came when the change was complete
                variables.values = values
                for table, length in lengths:
                    while len(table) > length:
                        table.popitem()
            raise
        finally:
            variables.formula = self.formula

    def _size(self) -> tuple[int, int, int]:
        return self.formula.variables, len(self.formula), self.formula.rows


def is_alike(one: Any, other: Any) -> bool:
    return one is other or (one.lb, one.ub, one.is_bool()) == (other.lb, other.ub, other.is_bool())
