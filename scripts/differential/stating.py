"""A program as a ``Formula``."""

from programs import Program

from dlmsat import Formula
from dlmsat._core import append_linear


def formula_of(program: Program, rows: slice = slice(None), has_objective: bool = True) -> Formula:
    """Each row has its index as its label."""
    formula = Formula()
    for kind, lower, upper, _ in program.columns.values():
        _ = formula.variable() if kind == "bool" else getattr(formula, kind)(lower, upper)
    for index, row in list(enumerate(program.rows))[rows]:
        if row.demand == "within":
            weights = {"weight": row.weight, "unit_weight": row.unit_weight}
            formula.add_linear(*row[:3], only_if=list(row.only_if), label=index, **weights)
        else:
            append_linear(formula, *row[:5], label=index)
    if has_objective and program.objective is not None:
        formula.set_objective(program.objective, maximize=program.sense < 0)
    return formula
