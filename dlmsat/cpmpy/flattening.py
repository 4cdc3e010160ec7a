"""CPMpy's own transformations, which leave only clauses, comparisons of sums and reifications."""

from typing import Any

import cpmpy as cp
from cpmpy.expressions.core import Expression
from cpmpy.expressions.utils import get_bounds
from cpmpy.expressions.variables import _NumVarImpl
from cpmpy.transformations.decompose_global import decompose_in_tree
from cpmpy.transformations.flatten_model import flatten_constraint, flatten_objective
from cpmpy.transformations.linearize import (
    decompose_linear_objective,
    get_linear_decompositions,
    get_linear_positive_decompositions,
)
from cpmpy.transformations.negation import push_down_negation, push_down_negation_objective
from cpmpy.transformations.normalize import toplevel_list
from cpmpy.transformations.safening import no_partial_functions, safen_objective

MOST_VALUES_PER_ITEM = 8  # beyond which AllDifferent is smaller by pairs than by values


def all_different(constraint: Any) -> tuple[list[Any], list[Any]]:
    """Choose between CPMpy's two decompositions, and have each compare plain variables.

    Either compares an item many times, so an item that is an expression gets a variable first.
    """
    items, definitions = list(constraint.args), []
    for place, item in enumerate(items):
        if isinstance(item, Expression) and not (isinstance(item, _NumVarImpl) or item.is_bool()):
            items[place] = cp.intvar(*item.get_bounds())
            definitions.append(item == items[place])
    if len(items) < 2:
        return [cp.BoolVal(True)], definitions
    lows, highs = get_bounds(items)
    plain = cp.AllDifferent(items)
    is_dense = max(highs) - min(lows) < MOST_VALUES_PER_ITEM * len(items)
    constraints, more = plain.decompose_linear() if is_dense else plain.decompose()
    return constraints, definitions + more


def circuit(constraint: Any) -> tuple[list[Any], list[Any]]:
    """CPMpy's linear decomposition, for a Circuit that is required or implied.

    CPMpy 1.1 counts the rules against subtours as definitions. Those always hold, so they would
    forbid subtours even where the condition of ``condition.implies(Circuit(...))`` is false.
    """
    constraints, definitions = constraint.decompose_linear_positive()
    return constraints + definitions, []


def flat_constraints(constraints: Any, shared: Any) -> list[Any]:
    """The constraints in flat normal form. ``shared`` is CPMpy's map of common subexpressions."""
    safe = push_down_negation(no_partial_functions(toplevel_list(constraints)))
    decomposed = decompose_in_tree(
        safe,
        supported=frozenset(),
        supported_reified=frozenset(),
        csemap=shared,
        decompose_custom=get_linear_decompositions() | {"alldifferent": all_different},
        decompose_custom_positive=get_linear_positive_decompositions() | {"circuit": circuit},
    )
    return list(flatten_constraint(decomposed, csemap=shared))


def flat_objective(objective: Any, shared: Any) -> tuple[Any, list[Any]]:
    """The objective as a sum, and the flat constraints that define its variables."""
    if not isinstance(objective, Expression):
        return objective, []
    objective, guards = safen_objective(objective)
    objective = push_down_negation_objective(objective)
    objective, parts = decompose_linear_objective(objective, csemap=shared)
    objective, definitions = flatten_objective(objective, csemap=shared)
    return objective, flat_constraints([guards, parts, definitions], shared)
