# Appending one formula to another, with all that it holds.

cdef extern from "sat/formula/rows.h" nogil:
    dlm_status dlm_formula_append(dlm_formula *formula, const dlm_formula *other)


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
    if other.formula.total_weight > DLM_MAX_TOTAL_WEIGHT - formula.formula.total_weight:
        raise InputError(f"the weights add up to more than {DLM_MAX_TOTAL_WEIGHT}")
    if formula.names and other.names and not other.names.items() <= formula.names.items():
        raise InputError("the formulas have different names for their variables")
    return 0


cdef int append_formula(Formula formula, Formula other) except -1:
    require_joinable(formula, other)
    formula.require_no_readers()
    is_blank = not (len(formula) or formula.rows) and formula.variables <= other.variables
    takes_unit = has_cost(other) or not (has_cost(formula) or formula.decimals)
    check_added(dlm_formula_append(&formula.formula, &other.formula))
    if takes_unit:
        formula.formula.decimals = other.decimals
    if other.offset is not None:
        formula.offset, formula.maximizes = (formula.offset or 0) + other.offset, other.maximizes
    if is_blank and other.names is not None:
        formula.names = dict(other.names)
    return 0
