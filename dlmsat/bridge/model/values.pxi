# Assignments: a byte for each variable, and the lists and lines that users see.

cdef extern from "formats/writer.h" nogil:
    dlm_status dlm_write_model(dlm_text *text, const dlm_value *values, uint32_t variables)


cdef const dlm_value *checked_values(bytes values, Py_ssize_t variables) except NULL:
    cdef const dlm_value *assignment = <const dlm_value *>PyBytes_AS_STRING(values)
    cdef Py_ssize_t variable
    cdef dlm_value bits = 0
    if len(values) <= variables:
        raise InputError(f"{variables} variables take {variables + 1} values, not {len(values)}")
    for variable in range(1, variables + 1):
        bits |= assignment[variable]
    if bits > 1:
        raise InputError("a variable's value must be 0 or 1")
    return assignment


def model_of(bytes values not None):
    """The signed literals that ``values`` makes true."""
    cdef const char *assignment = values
    cdef Py_ssize_t variable
    return [number_of(2 * x + (not assignment[x])) for x in range(1, len(values))]


def values_of(literals, variables):
    """The values that make ``literals`` true, the last one winning, and other variables false."""
    cdef uint32_t count = natural_of(variables, "number of variables", DLM_MAX_VARIABLES)
    cdef bytearray values = bytearray(count + 1)
    cdef dlm_lit literal
    for number in iterator_over(literals, "literals"):
        literal = checked_literal(number)
        if dlm_var_of(literal) > count:
            raise InputError(f"the literal {number} is beyond the formula's {count} variables")
        values[dlm_var_of(literal)] = 0 if dlm_is_negated(literal) else 1
    return bytes(values)


def format_model(bytes values not None):
    """The ``v`` lines of the SAT Competition, each with its newline."""
    cdef dlm_text text = dlm_text(NULL, 0, 0)
    cdef uint32_t variables = max(len(values) - 1, 0)
    try:
        check(dlm_write_model(&text, checked_values(values, variables), variables))
        return PyBytes_FromStringAndSize(text.bytes, text.size)
    finally:
        free(text.bytes)
