"""A linear ``.nl`` model, as arrays and as a ``Formula``."""

import numpy as np
from scipy.sparse import coo_array

from dlmsat._core import Formula
from dlmsat.common.highs import Program
from dlmsat.model.decimals import EXACT, decimal_of
from dlmsat.optimize.domain import NO_BOUND
from dlmsat.optimize.models.nl import NlReader


def program_of(reader: NlReader) -> Program | None:
    """None unless the model is linear. The costs are as given, even if they are maximised."""
    graph, size = reader.graph, reader.variable_count
    if not size or not all(
        graph.is_finite_constant(node) for kind in "CO" for node in reader.bodies[kind].values()
    ):
        return None
    limits = np.array(reader.ranges["r"]).reshape(-1, 2)
    for row, node in reader.bodies["C"].items():
        if shift := graph.constants[node]:
            limits[row] = [EXACT.subtract(decimal_of(x), decimal_of(shift)) for x in limits[row]]
    terms = [(row, *pair) for row in range(len(limits)) for pair in reader.terms["J", row]]
    rows, columns, values = np.array(terms).reshape(-1, 3).T
    costs, (lower, upper) = np.zeros(size), np.array(reader.ranges["b"]).T
    for column, cost in reader.terms["G", 0]:
        costs[column] += cost
    return Program(
        costs,
        (np.where(lower > -NO_BOUND, lower, -np.inf), np.where(upper < NO_BOUND, upper, np.inf)),
        np.array(reader.integrality),
        coo_array((values, (rows.astype(int), columns.astype(int))), (len(limits), size)),
        (limits[:, 0], limits[:, 1]),
        sum(graph.constants[node] for node in reader.bodies["O"].values()),
    )


def formula_of(program: Program, maximizes: bool) -> Formula:
    formula = Formula()
    lowers, uppers = (bound.tolist() for bound in program.bounds)
    for is_whole, lower, upper in zip(program.whole.tolist(), lowers, uppers, strict=True):
        if is_whole and (lower, upper) == (0, 1):
            formula.variable()
        else:
            least, most = lower if lower > -NO_BOUND else None, upper if upper < NO_BOUND else None
            (formula.integer if is_whole else formula.real)(least, most)
    formula.add_linear(program.matrix, *program.limits)
    if program.costs.any():
        formula.set_objective(program.costs, maximize=maximizes, constant=program.constant)
    return formula
