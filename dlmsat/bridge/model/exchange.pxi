# Clauses and values in the forms in which engines pass them on.

from libc.string cimport memcpy


def declared(Formula formula not None, literals):
    """The literals as a list of checked integers. Their variables become part of the formula."""
    cdef list numbers = []
    cdef dlm_lit literal, largest = 0
    for number in iterator_over(literals, "literals"):
        literal = checked_literal(number)
        largest = max(largest, literal)
        numbers.append(dlm_to_dimacs(literal))
    if dlm_var_of(largest) > formula.formula.variables:
        formula.declare(dlm_var_of(largest))
    return numbers


def values_in_model(list model not None, Py_ssize_t variables):
    """The values of the first variables of a complete solver's model. Missing ones are false."""
    cdef bytes values = bytes(variables + 1)
    cdef char *assignment = PyBytes_AS_STRING(values)
    cdef Py_ssize_t i
    for i in range(min(variables, len(model))):
        assignment[i + 1] = <long>model[i] > 0
    return values


def negated(list literals not None):
    return [number_of(checked_literal(literal) ^ 1) for literal in literals]


def pack_clauses(Formula formula not None, start, stop):
    """``formula.clauses(start, stop)`` for :func:`unpack_clauses` on this machine."""
    cdef const dlm_formula *source = &formula.formula
    cdef uint32_t clause, first, last, size
    cdef uint64_t weight
    cdef Py_ssize_t length = 0
    first, last, _ = slice(start, stop).indices(source.clauses)
    for clause in range(first, last):
        length += sizeof(weight) + sizeof(size) + sizeof(dlm_lit) * dlm_clause_size(source, clause)
    cdef bytes packed = PyBytes_FromStringAndSize(NULL, length)
    cdef char *end = PyBytes_AS_STRING(packed)
    for clause in range(first, last):
        weight, size = dlm_clause_weight(source, clause), dlm_clause_size(source, clause)
        memcpy(end, &weight, sizeof(weight))
        memcpy(end + sizeof(weight), &size, sizeof(size))
        end += sizeof(weight) + sizeof(size)
        memcpy(end, dlm_clause_begin(source, clause), size * sizeof(dlm_lit))
        end += size * sizeof(dlm_lit)
    return packed


def unpack_clauses(Formula formula not None, bytes packed not None):
    """Append what :func:`pack_clauses` made of a formula of the same kind."""
    cdef const char *rest = packed
    cdef const char *end = rest + len(packed)
    cdef uint64_t weight
    cdef uint32_t size
    formula.require_no_readers()
    while rest < end:
        memcpy(&weight, rest, sizeof(weight))
        memcpy(&size, rest + sizeof(weight), sizeof(size))
        rest += sizeof(weight) + sizeof(size)
        check(dlm_formula_add(&formula.formula, <const dlm_lit *>rest, size, weight))
        rest += size * sizeof(dlm_lit)


def pack(Formula formula not None):
    """A lowered formula without its names and labels, for :func:`unpack` on this machine."""
    cdef const dlm_formula *own = &formula.formula
    remainders = (<char *>own.remainders)[:own.remainder_count * sizeof(dlm_remainder)]
    parts = pack_clauses(formula, 0, len(formula)), pack_rows(formula), pack_general(formula)
    return pack_outline(formula), own.variables, remainders, *parts


def pack_outline(Formula formula not None):
    """What turns its whole costs into values of the objective."""
    offset = formula.offset
    offset = offset if offset is None or type(offset) is int else str(offset)
    return formula.weighted, formula.formula.decimals, offset, formula.maximizes


def unpack(outline, variables=0, bytes remainders=b"", clauses=b"", rows=(b"", b""), general=None):
    weighted, decimals, offset, maximizes = outline
    cdef Formula formula = Formula((), variables, weighted)
    cdef dlm_formula *own = &formula.formula
    if isinstance(offset, str):
        from dlmsat.model.decimals import Cost

        offset = Cost(offset)
    own.decimals, formula.offset, formula.maximizes = decimals, offset, maximizes
    if own_count := len(remainders) // sizeof(dlm_remainder):
        check(dlm_grow_array(
            &own.remainders, &own.remainders_capacity, own_count, sizeof(dlm_remainder)
        ))
        memcpy(own.remainders, <char *>remainders, len(remainders))
        own.remainder_count = own_count
    unpack_clauses(formula, clauses)
    unpack_rows(formula, *rows)
    if general:
        unpack_general(formula, general[0], general[1], general[2], general[3])
    return formula


def hard_part(Formula formula not None, Budget budget not None):
    """A plain copy of the hard clauses, for a formula without rows."""
    formula.require_no_rows()
    return hard_constraints(formula, budget)


def hard_constraints(Formula formula not None, Budget budget not None):
    """A copy of the variables, the hard clauses and the rows over literals, without names."""
    cdef const dlm_formula *source = &formula.formula
    cdef Formula hard = with_same_variables(formula)
    cdef dlm_budget allowance = budget.open(DLM_UNLIMITED)
    cdef uint32_t clause, size
    for clause in range(source.clauses):
        size = dlm_clause_size(source, clause)
        if not dlm_spend(&allowance, 1 + size):
            check(DLM_STOPPED)
        if dlm_clause_weight(source, clause) == DLM_HARD:
            check(dlm_formula_add(&hard.formula, dlm_clause_begin(source, clause), size, DLM_HARD))
    unpack_rows(hard, *pack_rows(formula))
    return hard


cdef extern from "model/formula.h" nogil:
    dlm_status dlm_formula_add(dlm_formula *, const dlm_lit *, size_t size, uint64_t weight)
