"""CPMpy's own transformations, which leave only clauses, comparisons of sums and reifications."""

from itertools import permutations
from typing import Any

import cpmpy as cp
from cpmpy.expressions.core import Comparison, Expression, Operator
from cpmpy.expressions.utils import get_bounds, implies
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

from dlmsat.cpmpy.rules import is_sum, items_of, whole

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
    """For a Circuit that is required or implied: a rank grows along each arc that is not to node 0.

    This is the formulation of Miller, Tucker and Zemlin. CPMpy 1.1 has one too, but counts its
    rules as definitions, which always hold. They would forbid subtours even where the condition of
    ``condition.implies(Circuit(...))`` is false.
    """
    successors, count = list(constraint.args), len(constraint.args)
    ranks = {node: cp.intvar(1, count - 1) for node in range(1, count)}
    rules = [cp.sum([each == node for each in successors]) == 1 for node in range(count)]
    rules += [each != node for node, each in enumerate(successors)]
    for node, following in permutations(ranks, 2):
        rules.append(implies(successors[node] == following, ranks[node] < ranks[following]))
    return [rule if isinstance(rule, Expression) else cp.BoolVal(rule) for rule in rules], []


def as_one_sum(parts: list[tuple[int, Any]]) -> tuple[Any, int]:
    """Nested sums as one, and a constant. CPMpy would give some inner sums a variable each."""
    weights, items, constant = [], [], 0
    for factor, part in parts:  # the list grows as sums are opened
        if is_sum(part):
            parts.extend((factor * weight, item) for weight, item in items_of(part))
        elif isinstance(part, Expression) and not isinstance(part, cp.BoolVal):
            weights.append(factor)
            items.append(part)
        else:
            constant += factor * whole(part)
    return Operator("wsum", [weights, items]) if items else 0, constant


def with_one_sum(constraint: Any) -> Any:
    """A comparison of sums, required or implied, with all its terms on the left."""
    if isinstance(constraint, Operator) and constraint.name == "->":
        condition, consequence = constraint.args
        rewritten = with_one_sum(consequence)
        return constraint if rewritten is consequence else Operator("->", [condition, rewritten])
    if not (isinstance(constraint, Comparison) and any(map(is_sum, constraint.args))):
        return constraint
    left, constant = as_one_sum([(1, constraint.args[0]), (-1, constraint.args[1])])
    if not isinstance(left, Expression):
        return constraint
    return Comparison(constraint.name, left, -constant)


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
    return list(flatten_constraint([with_one_sum(each) for each in decomposed], csemap=shared))


def flat_objective(objective: Any, shared: Any) -> tuple[Any, list[Any]]:
    """The objective as a sum without its constant, and the flat constraints that it needs."""
    if not isinstance(objective, Expression):
        return objective, []
    objective, guards = safen_objective(objective)
    objective = push_down_negation_objective(objective)
    objective, parts = decompose_linear_objective(objective, csemap=shared)
    objective, _ = as_one_sum([(1, objective)])
    definitions = []
    if isinstance(objective, Expression):
        objective, definitions = flatten_objective(objective, csemap=shared)
    return objective, flat_constraints([guards, parts, definitions], shared)
