# Rows for an integer that has a Boolean for each of its values.


def with_value_rows(Formula formula not None):
    """A formula with the same solutions and a tighter relaxation, or else the lowered one itself.

    Such Booleans come as pairs of conditional constraints, and a relaxation cannot see that they
    exclude each other. Two rows replace the pairs: one Boolean is true, and the integer is its
    value. One of the values may go without a Boolean.
    """
    cdef const dlm_model *model = &formula.model
    cdef const dlm_entry *entries
    cdef dlm_constraint own
    cdef uint32_t index
    cdef dict halves = {}, found = {}
    for index in range(model.constraint_count):
        own = model.constraints[index]
        entries = model.entries + own.start
        if own.is_exact and own.size == own.conditions == 1 and own.lower.whole == own.upper.whole:
            variable = dlm_to_dimacs(entries[1].literal)
            value = <object>own.lower.whole * entries[1].coefficient.whole  # that is 1 or -1
            literal = dlm_to_dimacs(entries[0].literal) * (-1 if own.demand == DLM_DIFFERS else 1)
            halves[variable, value, literal, own.demand == DLM_DIFFERS] = index
            other = halves.get((variable, value, literal, own.demand != DLM_DIFFERS))
            if other is not None:
                found.setdefault(variable, {})[value] = literal, index, other

    cdef set replaced = set()
    cdef list rows = []
    for variable, defined in found.items():
        _, lower, upper = column_of(formula, abs(variable)) or (None, None, None)
        if lower is None or upper is None or not 0 < upper - lower <= len(defined):
            continue
        values = [value for value in range(lower, upper + 1) if value in defined]
        if len(values) >= upper - lower:
            base = min(set(range(lower, upper + 1)).difference(values), default=lower)
            rows.append(([(1, defined[value][0]) for value in values], int(base in defined), 1))
            rows.append(([(1, variable), *[(base - x, defined[x][0]) for x in values]], base, base))
            replaced.update([each for value in values for each in defined[value][1:]])
    if not rows:
        return formula
    cdef Formula copy = formula.__copy__()
    copy.model.constraint_count = copy.model.entry_count = 0
    for index in range(model.constraint_count):
        if index not in replaced:
            own = model.constraints[index]
            check(dlm_model_append_constraint(&copy.model, own, model.entries + own.start))
    for row in rows:
        append_linear(copy, *row)
    return copy
