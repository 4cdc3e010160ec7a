# Copying a formula, and appending one to another, with all that they hold.

cdef extern from "sat/formula/rows.h" nogil:
    dlm_status dlm_formula_append(dlm_formula *formula, const dlm_formula *other)


cdef int copy_notes(Formula copy, Formula formula) except -1:
    copy.offset, copy.maximizes, copy.top_cost = formula.offset, formula.maximizes, formula.top_cost
    copy.names = None if formula.names is None else dict(formula.names)
    copy.labels, copy.integers = dict(formula.labels), dict(formula.integers)
    copy.compounds = list(formula.compounds)
    copy.integer_decimals, copy.warns_of_unit = formula.integer_decimals, formula.warns_of_unit
    copy.visible, copy.excuses = formula.visible, formula.excuses
    return 0


cdef bint has_cost(Formula formula):
    return formula.total_weight or formula.rounded or formula.offset is not None


cdef int require_joinable(Formula formula, Formula other) except -1:
    if has_cost(other) and (has_cost(formula) or formula.decimals):
        if formula.decimals != other.decimals:
            raise InputError(
                f"the formulas count their weights in different units, {formula.unit} "
                f"and {other.unit}"
            )
        if has_cost(formula) and formula.maximizes != other.maximizes:
            raise InputError("one formula maximises its objective, and the other minimises")
    if (formula.top_cost is not None and has_cost(other)) or (
        other.top_cost is not None and (has_cost(formula) or formula.top_cost is not None)
    ):
        raise InputError("a top cost holds for one formula's soft constraints, and no others")
    if other.formula.total_weight > DLM_MAX_TOTAL_WEIGHT - formula.formula.total_weight:
        raise InputError(f"the weights add up to more than {DLM_MAX_TOTAL_WEIGHT}")
    if formula.names and other.names and not other.names.items() <= formula.names.items():
        raise InputError("the formulas have different names for their variables")
    return 0


cdef int append_formula(Formula formula, Formula other) except -1:
    require_joinable(formula, other)
    formula.require_no_readers()
    is_blank = not (len(formula) or formula.rows) and formula.variables <= other.variables
    first = {"clause": len(formula), "row": formula.rows, "compound": len(formula.compounds)}
    takes_unit = has_cost(other) or not (has_cost(formula) or formula.decimals)
    check_added(dlm_formula_append(&formula.formula, &other.formula))
    if takes_unit:
        formula.formula.decimals = other.decimals
    if takes_unit and other.integer_decimals and not formula.integer_decimals:
        formula.integer_decimals, formula.warns_of_unit = other.integer_decimals, other.warns_of_unit
    for (kind, index), label in other.labels.items():
        formula.labels[kind, first[kind] + index] = label
    formula.compounds += [compound.shifted(first["clause"]) for compound in other.compounds]
    if other.top_cost is not None:
        formula.top_cost = other.top_cost
    if other.offset is not None:
        formula.offset, formula.maximizes = (formula.offset or 0) + other.offset, other.maximizes
    if is_blank and other.names is not None:
        formula.names, formula.integers = dict(other.names), dict(other.integers)
    return 0


def with_replaced_clauses(Formula formula not None, dict replacements not None):
    """A copy in which the clauses at these indices have other literals, and the same weights."""
    cdef Formula copy = formula.__copy__()
    cdef const dlm_formula *source = &formula.formula
    cdef ClauseBatch batch = ClauseBatch.__new__(ClauseBatch)
    cdef const dlm_lit *literals
    cdef uint32_t clause, size
    copy.formula.clauses = copy.formula.total_weight = 0
    for clause in range(source.clauses):
        literals, size = dlm_clause_begin(source, clause), dlm_clause_size(source, clause)
        if clause in replacements:
            batch.length = 0
            batch.take_clause(replacements[clause])
            literals, size = batch.stream, batch.length - 1
        check_added(dlm_formula_add(&copy.formula, literals, size, dlm_clause_weight(source, clause)))
    return copy
