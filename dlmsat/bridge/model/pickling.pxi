# A formula as plain data. Stored pickles name `restore_formula`, whose arguments only grow.

cdef int PICKLE_VERSION = 4


cdef tuple pickled(Formula formula):
    cdef const dlm_formula *stored = &formula.formula
    cdef const dlm_model *model = &formula.model
    cdef dlm_remainder part
    cdef dlm_cost cost
    cdef list remainders = [
        (part.clause, part.digits, part.exponent)
        for part in stored.remainders[:stored.remainder_count]
    ]
    cdef list costs = [
        (cost.variable, cost.digits, cost.exponent) for cost in model.costs[:model.cost_count]
    ]
    cdef tuple settings = (formula.variables, formula.weighted, stored.decimals, remainders)
    linear = (formula.linear_constraints(), formula.offset, formula.maximizes, formula.named)
    notes = {
        "version": PICKLE_VERSION,
        "labels": formula.labels,
        "columns": {variable: tuple(own) for variable, own in formula.columns().items()},
        "costs": costs,
        "general": [tuple(constraint) for constraint in formula.general_constraints()],
        "top_cost": formula.top_cost,
    }
    return (formula.clauses(), whole_weights(formula), *settings, linear, notes)


def restore_formula(
    clauses, weights, variables, weighted, decimals, remainders=(), linear=None, notes=None
):
    """Undo pickling. Version 1 has no ``notes``."""
    if notes and notes["version"] > PICKLE_VERSION:
        raise InputError(f"this release cannot read a formula of version {notes['version']}")
    cdef Formula formula = Formula((), variables, weighted)
    cdef dlm_formula *stored = &formula.formula
    for clause, weight in zip(clauses, weights, strict=True):
        append_clause(formula, clause, weight)
    stored.decimals = decimals
    if remainders:
        check(dlm_grow_array(
            &stored.remainders, &stored.remainders_capacity, len(remainders), sizeof(dlm_remainder)
        ))
    for index, digits, exponent in remainders:
        index = natural_of(index, "index of a clause", len(formula) - 1)
        stored.remainders[stored.remainder_count] = dlm_remainder(digits, exponent, index)
        stored.remainder_count += 1
    if linear:
        rows, formula.offset, formula.maximizes, names = linear
        for row in rows:
            add_one(formula, row[0], row[1], row[2], (None,) * 4)
        formula.names = names and {name: Literal(variable) for name, variable in names.items()}
    if notes:
        formula.top_cost = notes["top_cost"]
        if notes["version"] < 4:
            restore_digits(formula, notes["labels"], notes["integers"], notes["compounds"])
        else:
            restore_general(formula, notes)
    return formula


cdef int restore_general(Formula formula, dict notes) except -1:
    formula.labels = notes["labels"]
    for variable, (kind, lower, upper) in notes["columns"].items():
        variable = natural_of(variable, "variable", formula.variables)
        state_variable(formula, variable, <dlm_kind><int>KINDS.index(kind), range_in(lower, upper))
    for variable, digits, exponent in notes["costs"]:
        variable = natural_of(variable, "variable", formula.variables)
        check_added(dlm_model_append_cost(&formula.model, dlm_cost(digits, exponent, variable)))
    for constraint in notes["general"]:
        append_constraint(formula, constraint)
    return 0


cdef int restore_digits(Formula formula, dict labels, dict integers, list compounds) except -1:
    """Before version 4 an integer was a constant plus binary digits. It is set to their sum."""
    for (kind, index), label in labels.items():
        formula.labels["general" if kind == "compound" else kind, index] = label
    for terms, lower, upper, only_if, clause in compounds:
        append_constraint(formula, (terms, lower, upper, only_if, "within", True, clause, 0))
    if integers and not formula.named:
        formula.named = None  # an empty table would stand for the names x1, x2 and so on
    for name, (constant, digits) in integers.items():
        most = constant + sum([step for step, _ in digits])
        variable = add_column(
            formula, DLM_REAL if constant % 1 else DLM_INTEGER, constant, most, name
        )
        if digits:
            append_linear(formula, [*digits, (-1, variable)], -constant, -constant)
    return 0
