# A formula as plain data. Stored pickles name `restore_formula`, whose arguments only grow.

cdef int PICKLE_VERSION = 2


cdef tuple pickled(Formula formula):
    settings = (formula.variables, formula.weighted, formula.decimals, formula.remainders())
    linear = (formula.linear_constraints(), formula.offset, formula.maximizes, formula.names)
    notes = {
        "version": PICKLE_VERSION,
        "labels": formula.labels,
        "integers": formula.integers,
        "compounds": [tuple(compound) for compound in formula.compounds],
        "top_cost": formula.top_cost,
        "integer_decimals": formula.integer_decimals,
    }
    return (formula.clauses(), formula.weights(), *settings, linear, notes)


def restore_formula(
    clauses, weights, variables, weighted, decimals, remainders=(), linear=None, notes=None
):
    """Undo pickling. Version 1 has no ``notes``."""
    if notes and notes["version"] > PICKLE_VERSION:
        raise InputError(f"this release cannot read a formula of version {notes['version']}")
    cdef Formula formula = Formula((), variables, weighted, decimals=decimals)
    cdef dlm_formula *stored = &formula.formula
    for clause, weight in zip(clauses, weights, strict=True):
        formula.add_clause(clause, weight)
    if remainders:
        check(dlm_grow_array(
            &stored.remainders, &stored.remainders_capacity, len(remainders), sizeof(dlm_remainder)
        ))
    for index, digits, exponent in remainders:
        index = natural_of(index, "index of a clause", len(formula) - 1)
        stored.remainders[stored.remainder_count] = dlm_remainder(digits, exponent, index)
        stored.remainder_count += 1
    if linear:
        rows, formula.offset, formula.maximizes, formula.names = linear
        for row in rows:
            formula.add_linear(*row)
    if notes:
        from dlmsat.sat.modelling.compounds import Compound

        formula.labels, formula.integers = notes["labels"], notes["integers"]
        formula.compounds = [Compound(*fields) for fields in notes["compounds"]]
        formula.top_cost, formula.integer_decimals = notes["top_cost"], notes["integer_decimals"]
    return formula
