# Python's numbers as the core's, and back. A float counts as it prints.

from cpython.mem cimport PyMem_Free
from libc.math cimport INFINITY, fabs, floor, isfinite
from libc.stdint cimport INT64_MAX

cdef extern from "model/numbers/number.h" nogil:
    ctypedef long long dlm_wide  # Cython converts by the true size
    const dlm_wide DLM_UNBOUNDED

    ctypedef struct dlm_decimal:
        c_bool negative

    ctypedef struct dlm_number:
        dlm_wide digits
        int exponent
        c_bool is_cut

    ctypedef struct dlm_range:
        dlm_number lower, upper
        c_bool has_lower, has_upper

    c_bool dlm_decimal_parse(const char *word, dlm_decimal *number)
    dlm_number dlm_number_of(const dlm_decimal *decimal)
    double dlm_number_real(dlm_number number)
    c_bool dlm_number_is_rounded(dlm_number number)
    c_bool dlm_number_if_short(double real, dlm_number *number)

cdef extern from "Python.h":
    char *PyOS_double_to_string(double, char code, int precision, int flags, int *kind) except NULL

cdef extern from "model/numbers/weights.h" nogil:
    const char *dlm_weight_fault(const dlm_decimal *number)


cdef bytes spelling_of(number):
    if isinstance(number, float):
        return float.__repr__(number).encode()
    if isinstance(number, (bool, str)) or not hasattr(number, "__float__"):
        return b""
    from dlmsat.model.decimals import decimal_of

    return f"{decimal_of(number):e}".encode()


cdef dlm_number number_in_double(double value, str role) except *:
    cdef dlm_number number
    cdef dlm_decimal decimal
    if not isfinite(value):
        raise InputError(f"the {role} {value} is not a finite number")
    if not dlm_number_if_short(value, &number):
        word = PyOS_double_to_string(value, b"r", 0, 0, NULL)
        dlm_decimal_parse(word, &decimal)
        number = dlm_number_of(&decimal)
        PyMem_Free(word)
    return number


cdef dlm_number number_in(value, str role) except *:
    cdef int overflow
    cdef long long whole
    cdef dlm_decimal decimal
    if type(value) is int:
        whole = PyLong_AsLongLongAndOverflow(value, &overflow)
        if not overflow:
            return dlm_number(whole, 0, False)
    elif isinstance(value, float):
        return number_in_double(value, role)
    cdef bytes word = spelling_of(value)
    if not dlm_decimal_parse(word, &decimal) or dlm_weight_fault(&decimal):
        raise InputError(f"the {role} {shown(value)} is not a finite number")
    return dlm_number_of(&decimal)


cdef bint is_no_bound(bound, double side) except -1:
    if bound is None or type(bound) is int:
        return bound is None
    return hasattr(bound, "__float__") and bound == side * INFINITY


cdef dlm_range range_in(lower, upper) except *:
    """None or an infinity is no bound."""
    cdef dlm_number zero = dlm_number(0, 0, False)
    cdef dlm_range limits = dlm_range(zero, zero, False, False)
    if not is_no_bound(lower, -1):
        limits.lower, limits.has_lower = number_in(lower, "bound"), True
    if not is_no_bound(upper, 1):
        limits.upper, limits.has_upper = number_in(upper, "bound"), True
    return limits


cdef bytes parsed_weight(weight, dlm_decimal *number):
    """Gives the text that holds the number's digits."""
    cdef bytes word = spelling_of(weight)
    if not dlm_decimal_parse(word, number) or number.negative:
        raise InputError(f"the weight {shown(weight)} is not a finite number of 0 or more")
    cdef const char *fault = dlm_weight_fault(number)
    if fault:
        raise InputError(f"at the weight {shown(weight)}, {fault.decode()}")
    return word


cdef bint is_fraction(number) except -1:
    return type(number) is not int and getattr(number, "denominator", 1) != 1


cdef object sum_by_exponent(dict digits):
    """An ``int`` if it is whole, and otherwise an exact decimal."""
    if not digits.keys() - {0}:
        return digits.get(0, 0)
    from dlmsat.model.decimals import sum_of

    total = sum_of(digits)
    return int(total) if total == total.to_integral_value() else total
