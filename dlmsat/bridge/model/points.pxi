# Solutions of a formula that has integer or real variables, and their weight.
#
# The `values` of such a formula have a 64-bit integer or a double for each variable, and those of
# any other have a byte. Either way the first item is unused.

cdef extern from "model/model.h" nogil:
    dlm_limit dlm_miss_of(const dlm_model *, const dlm_constraint *, const dlm_scalar *point)
    c_bool dlm_is_miss(const dlm_constraint *constraint, dlm_limit miss)
    c_bool dlm_model_admits(const dlm_model *model, const dlm_scalar *point)


cdef bytes as_point(Formula formula, bytes values):
    """With a scalar for each variable, whatever the formula's own form is."""
    cdef uint32_t variable, count = formula.formula.variables + 1
    if formula.model.column_count:
        if <size_t>len(values) < count * sizeof(dlm_scalar):
            raise RuntimeError("internal error: a solution lacks some variables")
        return values
    cdef const dlm_value *bits = checked_values(values, count - 1)
    cdef bytes point = bytes(count * sizeof(dlm_scalar))
    for variable in range(1, count):
        (<dlm_scalar *><char *>point)[variable].whole = bits[variable]
    return point


cpdef bytes bits_in(Formula formula, bytes values):
    """A byte for each variable, which is 0 unless that is true."""
    if not formula.model.column_count:
        return values
    cdef uint32_t variable, count = len(values) // sizeof(dlm_scalar)
    cdef bytes bits = bytes(count + (count == 1))  # one byte alone would be shared
    for variable in range(1, count):
        if dlm_kind_of(&formula.model, variable) == DLM_BOOLEAN:
            (<char *>bits)[variable] = (<dlm_scalar *><char *>values)[variable].whole != 0
    return bits


def numbers_in(Formula formula not None, bytes values not None):
    """The value of each variable as an ``int`` or a ``float``, at its index."""
    if not formula.model.column_count:
        return list(values)
    cdef const dlm_scalar *point = <const dlm_scalar *><char *>values
    cdef uint32_t variable
    return [
        <object>point[variable].real
        if dlm_kind_of(&formula.model, variable) == DLM_REAL
        else <object>point[variable].whole
        for variable in range(len(values) // sizeof(dlm_scalar))
    ]


def column_values(Formula formula not None, bytes values not None):
    """Those of the integer and real variables alone, by number."""
    cdef list numbers = numbers_in(formula, values)
    cdef uint32_t x
    return {
        x: numbers[x] for x in range(len(numbers)) if dlm_kind_of(&formula.model, x) != DLM_BOOLEAN
    }


def values_from(Formula formula not None, numbers):
    """The other way. A variable past the last number is as near 0 as it can be."""
    cdef uint32_t variable, count = formula.formula.variables + 1
    cdef list given = list(numbers)[:count]
    if not formula.model.column_count:
        return bytes(given).ljust(count, b"\0")
    cdef bytes values = bytes(count * sizeof(dlm_scalar))
    cdef dlm_scalar *point = <dlm_scalar *><char *>values
    for variable in range(1, count):
        number = given[variable] if variable < len(given) else resting_value(formula, variable)
        kind = dlm_kind_of(&formula.model, variable)
        if kind == DLM_REAL:
            point[variable].real = number
        elif number not in (0, 1) and (
            kind == DLM_BOOLEAN or not abs(number) <= INT64_MAX or number % 1
        ):
            raise InputError(f"variable {variable} cannot have the value {shown(number)}")
        else:
            point[variable].whole = int(number)
    return values


cpdef object resting_value(Formula formula, uint32_t variable):
    """The one nearest to 0 that its bounds allow."""
    _, lower, upper = column_of(formula, variable) or (None, None, None)
    return lower if lower is not None and lower > 0 else min(0, upper or 0)


def misses_in(Formula formula not None, bytes values not None):
    """How often each broken soft general constraint costs its weight, by the clause with that."""
    cdef const dlm_model *model = &formula.model
    cdef bytes point = as_point(formula, values)
    cdef dlm_constraint own
    cdef dlm_limit miss
    cdef dict misses = {}
    for own in model.constraints[:model.constraint_count]:
        if own.weight:
            miss = dlm_miss_of(model, &own, <const dlm_scalar *><char *>point)
            if dlm_is_miss(&own, miss):
                size = <object>miss.whole if own.is_exact else <object>miss.real
                misses[own.weight - 1] = (size, own.scale) if own.scale else (1, 1)
    return misses


def broken_in(Formula formula not None, bytes values not None):
    """The indices of the false clauses, and of those with the weight of a broken constraint."""
    false = formula.false_clauses(bits_in(formula, values))
    if formula.model.constraint_count:
        return sorted([*false, *misses_in(formula, values)])
    return false


cpdef object weight_of(Formula formula, bytes values):
    """That of all that the values break and cost, or None if they are no solution."""
    cdef const dlm_model *model = &formula.model
    cdef bytes bits = bits_in(formula, values)
    if (units := whole_cost(formula, bits)) is None:
        return None
    weight = true_weight(formula, units, bits)
    if not (model.column_count or model.constraint_count):
        return weight
    cdef bytes scalars = as_point(formula, values)
    cdef const dlm_scalar *point = <const dlm_scalar *><char *>scalars
    if not dlm_model_admits(model, point):
        return None
    cdef dict digits = {}
    cdef dlm_cost cost
    cdef long double real = 0
    for cost in model.costs[:model.cost_count]:
        if dlm_kind_of(model, cost.variable) == DLM_REAL:
            real += <long double>real_of(cost) * point[cost.variable].real
        elif point[cost.variable].whole:
            part = <dlm_wide>cost.digits * point[cost.variable].whole
            digits[cost.exponent] = digits.get(cost.exponent, 0) + <object>part
    weight += sum_by_exponent(digits)
    if not (misses := misses_in(formula, values)) and not real:
        return weight
    from dlmsat.model.decimals import with_misses

    return with_misses(weight, <double>real, misses, formula.weights() if misses else [])


cdef inline double real_of(dlm_cost cost) noexcept:
    return dlm_number_real(dlm_number(cost.digits, cost.exponent, False))
