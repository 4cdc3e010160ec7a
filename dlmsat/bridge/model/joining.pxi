# Copying a formula, and appending one to another, with all that they hold.

cdef extern from "model/rows.h" nogil:
    dlm_status dlm_formula_append(dlm_formula *formula, const dlm_formula *other)


cdef int copy_notes(Formula copy, Formula formula) except -1:
    copy.offset, copy.maximizes, copy.top_cost = formula.offset, formula.maximizes, formula.top_cost
    copy.named = None if formula.named is None else dict(formula.named)
    copy.has_number_names = formula.has_number_names
    copy.labels, copy.source = dict(formula.labels), formula.source
    return 0


cdef bint has_weight(Formula formula) noexcept:
    return formula.formula.total_weight or formula.formula.remainder_count


cdef bint has_cost(Formula formula) noexcept:
    return has_weight(formula) or formula.offset is not None


cdef int require_joinable(Formula formula, Formula other) except -1:
    if has_cost(formula) and has_cost(other) and formula.maximizes != other.maximizes:
        raise InputError("one formula maximises its objective, and the other minimises")
    if (formula.top_cost is not None and has_cost(other)) or (
        other.top_cost is not None and (has_cost(formula) or formula.top_cost is not None)
    ):
        raise InputError("a top cost holds for one formula's soft constraints, and no others")
    if formula.names and other.names and not other.names.items() <= formula.names.items():
        raise InputError("the formulas have different names for their variables")
    last = max(formula.model.column_count, other.model.column_count)
    for variable in range(1, min(last, formula.variables + 1, other.variables + 1)):
        if column_of(formula, variable) != column_of(other, variable):
            raise InputError(f"the formulas have different kinds or bounds for variable {variable}")
    return 0


cdef int append_constraints(Formula formula, Formula other) except -1:
    """Weights in different units, or with too large a sum, are weighed anew one by one."""
    cdef dlm_formula *target = &formula.formula
    cdef const dlm_formula *source = &other.formula
    if not (has_weight(formula) and has_weight(other)) or (
        target.decimals == source.decimals
        and source.total_weight <= DLM_MAX_TOTAL_WEIGHT - target.total_weight
    ):
        decimals = source.decimals if has_weight(other) else target.decimals
        check_added(dlm_formula_append(target, source))
        target.decimals = decimals
        return 0
    for clause, weight in zip(other.clauses(), other.weights()):
        add_one_clause(formula, ClauseBatch.__new__(ClauseBatch), clause, weight, False)
    unpack_rows(formula, *pack_rows(other))
    formula.declare(other.variables)
    return 0


def append_formula(Formula formula not None, Formula other not None):
    formula.require_no_readers()
    first = {"clause": len(formula), "row": formula.rows, "general": formula.model.constraint_count}
    append_constraints(formula, other)
    for (kind, index), label in other.labels.items():
        formula.labels[kind, first[kind] + index] = label
    copy_columns(formula, other)
    append_general(&formula.model, &other.model, first["clause"])
    if other.top_cost is not None:
        formula.top_cost = other.top_cost
    if other.offset is not None:
        formula.offset, formula.maximizes = (formula.offset or 0) + other.offset, other.maximizes
    if other.named is not None and not formula.named:
        formula.names = dict(other.named)
