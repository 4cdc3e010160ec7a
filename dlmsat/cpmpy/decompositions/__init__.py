"""CPMpy's global constraints and functions in terms of simpler expressions.

CPMpy has decompositions too. But it makes each one whole, which no time limit can interrupt, some
list every value of a domain, and several are wrong under a condition or a negation.

A decomposition takes the flattener and flat arguments, any of which may be a constant. It returns
an expression, at once or in steps. What it requires of the flattener holds whether or not the
constraint does, so that may only define new variables.
"""

import operator
from collections.abc import Callable, Generator
from copy import copy
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import BoolVal, Expression
from cpmpy.expressions.utils import flatlist, is_any_list
from cpmpy.expressions.variables import cpm_array

from dlmsat.common.budgets import Steps
from dlmsat.cpmpy.decompositions import arithmetic, counting, ordering, paths, scheduling
from dlmsat.cpmpy.expressions import Linear, all_of, defined_if, key_of
from dlmsat.cpmpy.flattening import Flattener, Guards


class Decomposition(NamedTuple):
    """
    Attributes:
        arguments: Takes them from CPMpy's expression.
        if_required: A better one for a constraint that is not negated.
        keeps_sums: It reads an argument only once or twice, so a sum needs no variable of its own.
    """

    make: Callable[..., Any]
    arguments: Callable[[Any], Any] = operator.attrgetter("args")
    if_required: Callable[..., Any] | None = None
    keeps_sums: bool = False


def with_rows(table: Any) -> Any:
    return table.args[0], paths.Rows(table.args[1])


def with_automaton(regular: Any) -> Any:
    return regular.args[0], paths.Automaton(*regular.args[1:])


def with_diagram(mdd: Any) -> Any:
    edges = ((node, *edge) for node, own in mdd.mapping.items() for edge in own.items())
    return mdd.args[0], paths.Automaton(edges, mdd.root_node, [mdd.sink_node])


def timing(columns: Any, presences: Any = None) -> Any:
    """Starts, durations, ends and presences. CPMpy leaves the ends out if it has none."""
    return *columns[:2], columns[2] if len(columns) > 2 else None, presences


DECOMPOSITIONS = {
    "Abs": Decomposition(arithmetic.absolute, keeps_sums=True),
    "Division": Decomposition(arithmetic.division),
    "Element": Decomposition(arithmetic.element),
    "Maximum": Decomposition(arithmetic.maximum, keeps_sums=True),
    "Minimum": Decomposition(arithmetic.minimum, keeps_sums=True),
    "Modulo": Decomposition(arithmetic.modulo),
    "Multiplication": Decomposition(arithmetic.multiplication, keeps_sums=True),
    "NDElement": Decomposition(
        arithmetic.nd_element, lambda e: (e.args[0].ravel(), e.args[0].shape, e.args[1:])
    ),
    "Power": Decomposition(arithmetic.power),
    "AllDifferent": Decomposition(counting.all_different, lambda e: (e.args, [])),
    "AllDifferentExcept0": Decomposition(counting.all_different),
    "AllDifferentExceptN": Decomposition(counting.all_different),
    "AllEqual": Decomposition(counting.all_equal, keeps_sums=True),
    "AllEqualExceptN": Decomposition(counting.all_equal_except),
    "Among": Decomposition(counting.among),
    "Count": Decomposition(counting.count),
    "GlobalCardinalityCount": Decomposition(counting.cardinalities, lambda e: (*e.args, e.closed)),
    "InDomain": Decomposition(counting.in_domain),
    "Inverse": Decomposition(counting.inverse_functions),
    "NValue": Decomposition(counting.distinct_values, lambda e: (e.args, [])),
    "NValueExcept": Decomposition(counting.distinct_values, lambda e: (e.args[0], e.args[1:])),
    "Precedence": Decomposition(counting.precedence),
    "Decreasing": Decomposition(partial(ordering.monotone, operator.ge), keeps_sums=True),
    "DecreasingStrict": Decomposition(partial(ordering.monotone, operator.gt), keeps_sums=True),
    "IfThenElse": Decomposition(ordering.if_then_else),
    "Increasing": Decomposition(partial(ordering.monotone, operator.le), keeps_sums=True),
    "IncreasingStrict": Decomposition(partial(ordering.monotone, operator.lt), keeps_sums=True),
    "LexChainLess": Decomposition(partial(ordering.lexicographic, False)),
    "LexChainLessEq": Decomposition(partial(ordering.lexicographic, True)),
    "LexLess": Decomposition(partial(ordering.lexicographic, False)),
    "LexLessEq": Decomposition(partial(ordering.lexicographic, True)),
    "Xor": Decomposition(ordering.parity),
    "Circuit": Decomposition(paths.circuit, if_required=paths.guessed_ranks),
    "MDD": Decomposition(paths.accepted, with_diagram, paths.guessed_path),
    "NegativeTable": Decomposition(paths.negative_table, with_rows),
    "Regular": Decomposition(paths.accepted, with_automaton, paths.guessed_path),
    "ShortTable": Decomposition(paths.table, with_rows),
    "Table": Decomposition(paths.table, with_rows, paths.guessed_row),
    "Cumulative": Decomposition(
        scheduling.cumulative,
        lambda e: (*e.args[-2:], *timing(e.args[:-2])),
        partial(scheduling.cumulative, is_required=True),
    ),
    "CumulativeOptional": Decomposition(
        scheduling.cumulative, lambda e: (*e.args[-3:-1], *timing(e.args[:-3], e.args[-1]))
    ),
    "NoOverlap": Decomposition(
        scheduling.no_overlap,
        lambda e: timing(e.args),
        partial(scheduling.no_overlap, is_required=True),
    ),
    "NoOverlapOptional": Decomposition(
        scheduling.no_overlap, lambda e: timing(e.args[:-1], e.args[-1])
    ),
    "Reservoir": Decomposition(scheduling.reservoir),
    "ReservoirOptional": Decomposition(scheduling.reservoir),
}

# The constraints of CPMpy's reader for XCSP3 whose own decompositions the tests find right.
VERIFIED = {
    "AllDifferentLists",
    "AllDifferentListsExceptN",
    "Channel",
    "InverseOne",
    "NegativeShortTable",
    "NoOverlap2d",
}


def decomposed(f: Flattener, expression: Any, guards: Guards, is_required: bool) -> Steps[Any]:
    """A simpler expression with the same value, where the guards that this adds are true."""
    if (decomposition := decomposition_of(type(expression))) is None:
        return (yield from by_its_own_method(f, expression, guards))
    given = list(decomposition.arguments(expression))
    arguments = yield from flat_argument(f, given, guards, decomposition.keeps_sums)
    make = (is_required and decomposition.if_required) or decomposition.make
    if expression.is_bool():
        return (yield from result_of(make(f, *arguments)))
    if (key := (make, key_of(arguments))) not in f.known:
        own: Guards = []
        value = yield from f.number((yield from result_of(make(f, *arguments))), own)
        f.known[key] = defined_if(value, all_of(own))
    return f.known[key]


def decomposition_of(kind: type) -> Decomposition | None:
    """None if the class's own method is to be used. A user's class means what that says."""
    for each in kind.__mro__:
        if each.__module__.startswith("cpmpy."):
            if each.__name__ in DECOMPOSITIONS or each.__name__ in VERIFIED:
                return DECOMPOSITIONS.get(each.__name__)
            break
        if "decompose" in vars(each):
            return None
    raise NotSupportedError(f"dlmsat has no decomposition of {kind.__name__} that it can trust")


def result_of(made: Any) -> Steps[Any]:
    return (yield from made) if isinstance(made, Generator) else made


def flat_argument(f: Flattener, argument: Any, guards: Guards, keeps_sums: bool) -> Steps[Any]:
    yield
    if argument is None or isinstance(argument, (paths.Rows, paths.Automaton)):
        return argument
    if is_any_list(argument) or isinstance(argument, range):
        items = []
        for item in argument.flat if isinstance(argument, np.ndarray) else argument:
            items.append((yield from flat_argument(f, item, guards, keeps_sums)))
        return items
    flat = yield from f.number(argument, guards)
    if isinstance(flat, Linear) and len(flat.terms) > 1 and not keeps_sums:
        return (yield from f.variable(flat))
    return flat


def by_its_own_method(f: Flattener, expression: Any, guards: Guards) -> Steps[Any]:
    """The method sees only variables, so that its definitions have no partial function in them."""

    def plain(argument: Any) -> Steps[Any]:
        yield
        if isinstance(argument, Expression):
            flat = yield from f.number(argument, guards)
            if argument.is_bool():
                return BoolVal(flat) if isinstance(flat, bool) else flat
            return (yield from f.variable(flat))
        if not is_any_list(argument) or (
            isinstance(argument, np.ndarray) and argument.dtype != "O"
        ):
            return argument
        items = []
        for item in argument:
            items.append((yield from plain(item)))
        return cpm_array(np.array(items, object)) if isinstance(argument, np.ndarray) else items

    simpler = copy(expression)
    simpler.update_args((yield from plain(expression.args)))
    value, definitions = simpler.decompose()
    yield from f.require(all_of(flatlist(definitions)))
    return all_of(flatlist(value)) if expression.is_bool() else value
