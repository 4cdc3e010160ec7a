"""Adding CPMpy's constraints and objectives to a formula, in steps, and whole or not at all."""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from cpmpy.expressions.core import Expression
from cpmpy.expressions.variables import _NumVarImpl

from dlmsat._core import Formula, append_formula, append_linear, extent_of, with_same_variables
from dlmsat.common.budgets import Steps
from dlmsat.common.errors import InputError
from dlmsat.cpmpy.decompositions import decomposed
from dlmsat.cpmpy.expressions import all_of, operator_of, require_range, variable_of
from dlmsat.cpmpy.flattening import Flattener, Guards
from dlmsat.cpmpy.posting import Poster
from dlmsat.model.rows import Terms


class Objective(NamedTuple):
    """A sum of the formula's variables and literals, which is defined where the guards are true.

    They are no part of the formula, since they do not bind a later objective.
    """

    terms: Terms
    constant: int
    minimize: bool
    guards: list[int]

    def value(self, numbers: list[int]) -> int:
        return self.constant + sum(a * value_of(x, numbers) for a, x in self.terms)


class Translation:
    """``formula`` has the hard constraints, and ``named`` the user's variables by name."""

    def __init__(self) -> None:
        self.formula = Formula()
        self.named: dict[str, Any] = {}
        self._numbers: dict[str, int] = {}  # as in a Poster
        self._known: dict[Hashable, Any] = {}  # as in a Flattener
        self.number = Poster(self.formula, self._numbers).number

    def knows(self, variable: Any) -> bool:
        return variable.name in self.named and is_alike(variable, self.named[variable.name])

    def extend(
        self, constraints: list[Any], objective: Any = None, minimize: bool = True, also: Any = ()
    ) -> Steps[tuple[set[Any], Objective | None]]:
        """Returns the variables that the arguments name, and the objective if there is one."""
        with self._change() as poster:
            named, shared = yield from self._survey([constraints, objective, also])
            flattener = Flattener(self._known, shared, decomposed)
            yield from flattener.require(all_of(constraints))
            guards: Guards = []
            linear = yield from flattener.linear(
                [(1, 0 if objective is None else objective)], guards
            )
            defined = (flattener.boolean(),) if guards else ()
            yield from flattener.require(all_of(guards), defined)
            yield from poster.post(flattener.rules)
            terms, variables = [], set()
            for coefficient, variable in linear.terms.values():
                terms.append((coefficient, poster.number(variable)))
                yield
            for variable in named.values():
                poster.number(variable)
                variables.add(variable)
                yield
            goal = Objective(terms, linear.constant, minimize, list(map(poster.number, defined)))
            return variables, None if objective is None else goal

    def declare(self, variables: Iterable[Any]) -> Steps[None]:
        """Give numbers to those variables that have none, as no constraint names them."""
        new = []
        for each in map(variable_of, variables):
            if not isinstance(each, _NumVarImpl):
                raise InputError(f"user_vars is for variables, and {each} is none")
            if not self.knows(each):
                new.append(each)
            yield
        if new:  # a set's order differs between runs
            yield from self.extend([], also=sorted(new, key=attrgetter("name")))

    def other_than(self, variable: Any, value: int) -> int:
        """A literal that can be true exactly where the variable has another value."""
        number = self.number(variable)
        if variable.is_bool():
            return -number if value else number
        if (number, value) not in self._known:
            literal = int(self.formula.variable())
            append_linear(self.formula, [(1, number)], value, value, [literal], "differs")
            self._known[number, value] = literal
        return int(self._known[number, value])

    def _survey(self, expressions: list[Any]) -> Steps[tuple[dict[str, Any], set[int]]]:
        """The variables by name, and the ids of the expressions that occur more than once."""
        named: dict[str, Any] = {}
        seen, shared = set(), set()
        pending: list[Iterator[Any]] = [iter(expressions)]
        while pending:
            for item in pending[-1]:
                yield
                if isinstance(item, _NumVarImpl):
                    self._name(variable := variable_of(item))
                    named.setdefault(variable.name, variable)
                elif id(item) in seen:
                    shared.add(id(item))
                elif isinstance(item, Expression):
                    seen.add(id(item))
                    pending.append(iter(item.args[1] if operator_of(item) == "wsum" else item.args))
                    break
                elif isinstance(item, (list, tuple)) or getattr(item, "dtype", None) == "O":
                    pending.append(item.flat if isinstance(item, np.ndarray) else iter(item))
                    break
            else:
                pending.pop()
        return named, shared

    def _name(self, variable: Any) -> None:
        if (known := self.named.get(variable.name)) is None:
            require_range(variable.name, variable.lb, variable.ub)
            self.named[variable.name] = variable
        elif not is_alike(variable, known):
            raise InputError(f"two variables with different bounds or kinds are named {known.name}")

    @contextmanager
    def _change(self) -> Iterator[Poster]:
        """Make a change whole or not at all.

        If the variable for an inner expression were remembered though its definition was never
        added, a later constraint would use a variable that means nothing.
        """
        tables: list[dict[Any, Any]] = [self.named, self._numbers, self._known]
        lengths, extent = list(map(len, tables)), extent_of(self.formula)
        try:
            yield Poster(part := with_same_variables(self.formula), self._numbers)
            append_formula(self.formula, part)
        except BaseException:
            if extent_of(self.formula) == extent:  # otherwise Ctrl-C came after the change
                for table, length in zip(tables, lengths, strict=True):
                    while len(table) > length:
                        table.popitem()
            raise


def value_of(number: int, numbers: list[int]) -> int:
    """That of a variable or a literal, in a solution that has each variable's at its index."""
    return numbers[number] if number > 0 else 1 - numbers[-number]


def is_alike(one: Any, other: Any) -> bool:
    return one is other or (one.lb, one.ub, one.is_bool()) == (other.lb, other.ub, other.is_bool())
