# The user's weights on their way into a formula, and what rounding cut off them.

cdef extern from "sat/formula/weights.h" nogil:
    ctypedef struct dlm_decimal:
        c_bool negative
    c_bool dlm_decimal_parse(const char *word, dlm_decimal *number)
    const char *dlm_weight_fault(const dlm_formula *formula, const dlm_decimal *number)
    dlm_status dlm_formula_add_soft(dlm_formula *, const dlm_lit *, size_t, const dlm_decimal *)


cdef str spelling_of(weight):
    """A weight as a file would have it, where only an integer lacks both point and exponent."""
    if isinstance(weight, float):
        return float.__repr__(weight)
    if isinstance(weight, (bool, str)):
        return ""
    try:
        return str(natural_of(PyNumber_Index(weight), "weight", DLM_MAX_WEIGHT))
    except TypeError:
        from dlmsat.sat.decimals import decimal_of

        return f"{decimal_of(weight):e}"


def add_weighted(Formula formula not None, clause, weight):
    """As :func:`dlmsat.sat.costs.add_soft`, but without its warning."""
    cdef ClauseBatch batch = ClauseBatch.__new__(ClauseBatch)
    cdef dlm_decimal number
    cdef const char *fault
    cdef bytes word  # holds the number's digits
    try:
        word = spelling_of(weight).encode()
        if not dlm_decimal_parse(word, &number) or number.negative:
            raise InputError(f"the weight {shown(weight)} is not a finite number of 0 or more")
        batch.take_clause(clause)
        fault = dlm_weight_fault(&formula.formula, &number)
        if fault:
            raise InputError(f"at the weight {shown(weight)}, {fault.decode()}")
    except InputError as error:
        raise InputError(f"clause {len(formula) + 1}: {error}") from None
    formula.require_no_readers()
    check_added(dlm_formula_add_soft(&formula.formula, batch.stream, batch.length - 1, &number))


def cut_off(Formula formula not None, bytes values=None):
    """The sum of the remainders, as digits by exponent: of all clauses, or of the false ones."""
    cdef const dlm_value *assignment = NULL
    cdef dlm_remainder part
    cdef dict sums = {}
    cdef size_t i
    if values is not None:
        assignment = checked_values(values, formula.formula.variables)
    for i in range(formula.formula.remainder_count):
        part = formula.formula.remainders[i]
        if not (assignment and dlm_clause_holds(&formula.formula, part.clause, assignment)):
            sums[part.exponent] = sums.get(part.exponent, 0) + part.digits
    return sums
