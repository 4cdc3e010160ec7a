# Between the user's weights, which may be any numbers, and the whole ones that a formula stores.
#
# Those count in a power of ten, and may have been rounded down to it. Only engines see them.

cdef extern from "model/numbers/weights.h" nogil:
    dlm_status dlm_formula_add_soft(dlm_formula *, const dlm_lit *, size_t, const dlm_decimal *)

from libc.stdlib cimport calloc


cdef bint is_whole(Formula formula) noexcept:
    """Whether the stored weights are the user's."""
    return not (formula.formula.decimals or formula.formula.remainder_count)


cdef int add_one_clause(
    Formula formula, ClauseBatch batch, clause, weight, bint is_new=True
) except -1:
    """One that is not new may only hold a constraint's weight, with variable 1 of any kind."""
    cdef uint64_t room = min(DLM_MAX_WEIGHT, DLM_MAX_TOTAL_WEIGHT - formula.formula.total_weight)
    cdef bint is_stored = weight is None or (
        type(weight) is int and 0 <= weight <= room and not formula.formula.decimals
    )
    cdef dlm_decimal number
    try:
        if not is_stored:
            digits = parsed_weight(weight, &number)
        batch.take_clause(clause)
        if is_new:
            require_literals(formula, batch)
    except InputError as error:
        raise InputError(f"clause {len(formula) + 1}: {error}") from None
    if is_stored:
        return formula.commit(batch, DLM_HARD if weight is None else weight)
    formula.require_no_readers()
    status = dlm_formula_add_soft(&formula.formula, batch.stream, batch.length - 1, &number)
    return check_added(status)


def append_clause(Formula formula not None, clause, weight=None):
    """As ``add_clause``, for numbers that are literals whatever the formula's names are."""
    add_one_clause(formula, ClauseBatch.__new__(ClauseBatch), clause, weight)


def decimals_of(Formula formula not None):
    """The whole weights are the user's times ten to this power, which may be negative."""
    return formula.formula.decimals


def count_remainders(Formula formula not None):
    """0 unless weights were rounded. Rounding hides less than so many units of any cost."""
    return formula.formula.remainder_count


def whole_total(Formula formula not None):
    return formula.formula.total_weight


def whole_weights(Formula formula not None, start=0, stop=None):
    """Those of ``clauses(start, stop)``, with None for a hard clause."""
    cdef uint32_t clause, first, last
    cdef uint64_t weight
    cdef list weights = []
    first, last, _ = slice(start, stop).indices(formula.formula.clauses)
    for clause in range(first, last):
        weight = dlm_clause_weight(&formula.formula, clause)
        weights.append(None if weight == DLM_HARD else <object>weight)
    return weights


def whole_cost(Formula formula not None, bytes values not None):
    """That of the false soft clauses, or None if a hard clause or a row is false."""
    cdef const dlm_value *assignment = checked_values(values, formula.formula.variables)
    cdef uint64_t cost
    cdef bint feasible
    formula.readers += 1
    with nogil:
        feasible = dlm_formula_evaluate(&formula.formula, assignment, &cost)
    formula.readers -= 1
    return cost if feasible else None


cdef list true_weights(Formula formula, span):
    cdef list weights = whole_weights(formula, span.start, span.stop)
    cdef uint32_t first = span.start, last = span.stop
    cdef dlm_remainder part
    if is_whole(formula):
        return weights
    from dlmsat.model.decimals import sum_of

    sums = [None if units is None else {-formula.formula.decimals: units} for units in weights]
    for part in formula.formula.remainders[:formula.formula.remainder_count]:
        if first <= part.clause < last:
            digits = sums[part.clause - first]
            digits[part.exponent] = digits.get(part.exponent, 0) + part.digits
    weights = []
    for digits in sums:
        PyErr_CheckSignals()
        weights.append(None if digits is None else sum_of(digits))
    return weights


cpdef object true_weight(Formula formula, units, bytes values):
    """The weight of the clauses that ``values`` leaves false, or of all, given its whole part."""
    if is_whole(formula):
        return units
    from dlmsat.model.decimals import sum_of

    cdef dict digits = cut_off(formula, values) if formula.formula.remainder_count else {}
    digits[-formula.formula.decimals] = digits.get(-formula.formula.decimals, 0) + units
    return sum_of(digits)


cdef dict cut_off(Formula formula, bytes values):
    """The sum of the remainders, as digits by exponent: of all clauses, or of the false ones."""
    cdef const dlm_formula *source = &formula.formula
    cdef const dlm_value *assignment = NULL
    cdef dlm_remainder part
    cdef int place, lowest = source.remainders[0].exponent, highest = lowest
    if values is not None:
        assignment = checked_values(values, source.variables)
    for part in source.remainders[:source.remainder_count]:
        lowest, highest = min(lowest, part.exponent), max(highest, part.exponent)
    cdef dlm_wide *sums = <dlm_wide *>calloc(<size_t>highest - lowest + 1, sizeof(dlm_wide))
    if not sums:
        raise MemoryError
    try:
        for part in source.remainders[:source.remainder_count]:
            if not (assignment and dlm_clause_holds(source, part.clause, assignment)):
                sums[part.exponent - lowest] += <dlm_wide>part.digits
        return {lowest + place: sums[place] for place in range(highest - lowest + 1) if sums[place]}
    finally:
        free(sums)
