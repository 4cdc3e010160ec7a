# Python's numbers, checked and turned into the core's literals.

cimport cython
from cpython.buffer cimport (
    PyBUF_RECORDS_RO, PyBuffer_Release, PyObject_CheckBuffer, PyObject_GetBuffer
)
from cpython.exc cimport PyErr_CheckSignals
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.number cimport PyNumber_Index
from libc.stdlib cimport free

import sys

cdef extern from "common/memory.h" nogil:
    dlm_status dlm_grow_array(void *address, size_t *capacity, size_t count, size_t item_size)


cdef str shown(value):
    """A value as an error message quotes it."""
    if isinstance(value, int) and value.bit_length() > 128:
        return f"of {value.bit_length()} bits"
    text = repr(value)
    return text if len(text) <= 40 else text[:37] + "..."


cdef object integer_of(value, str role):
    if not isinstance(value, bool):
        try:
            return PyNumber_Index(value)
        except TypeError:
            pass
    raise InputError(f"the {role} {shown(value)} is a {type(value).__name__}, not an integer")


cdef object natural_of(value, str role, most):
    number = integer_of(value, role)
    if not 0 <= number <= most:
        raise InputError(f"the {role} {shown(number)} is not from 0 to {most}")
    return number


cdef inline bint is_literal(long long number) noexcept:
    return number != 0 and -<long long>DLM_MAX_VARIABLES <= number <= <long long>DLM_MAX_VARIABLES


cdef int refuse_literal(number) except -1:
    if number == 0:
        raise InputError("0 is not a literal: variables start at 1, and no 0 ends a list of them")
    raise InputError(f"the literal {shown(number)} passes the limit of {MAX_VARIABLES} variables")


cdef inline dlm_lit checked_literal(value) except 0:
    cdef int overflow
    if type(value) is not int:
        value = integer_of(value, "literal")
    cdef long long number = PyLong_AsLongLongAndOverflow(value, &overflow)
    if overflow or not is_literal(number):
        refuse_literal(value)
    return dlm_from_dimacs(<int32_t>number)


cdef list NUMBERS = []  # by literal; making an int takes longer than a solver takes to set it


cdef inline object number_of(dlm_lit literal):
    if literal >= 1 << 16:
        return dlm_to_dimacs(literal)
    while <size_t>len(NUMBERS) <= literal:
        NUMBERS.append(dlm_to_dimacs(len(NUMBERS)))
    return NUMBERS[literal]


cdef object iterator_over(items, str wanted):
    # Text iterates too, and bytes even as integers, but neither is ever meant that way.
    if not isinstance(items, (str, bytes, bytearray)):
        try:
            return iter(items)
        except TypeError:
            pass
    raise InputError(f"expected an iterable of {wanted}, not {shown(items)}")


cdef inline uint64_t array_item(const char *item, Py_ssize_t size, bint big_endian) noexcept:
    """The bits of an integer of any width, alignment and byte order."""
    cdef uint64_t bits = 0
    cdef Py_ssize_t i
    for i in range(size):
        bits = bits << 8 | <uint8_t>item[i if big_endian else size - 1 - i]
    return bits


@cython.final
@cython.internal
cdef class ClauseBatch:
    """Clauses on their way into a formula, each closed by a 0.

    Iterating runs the caller's code, which may fail or even use the formula. So the formula is
    touched only after the last clause has been checked.
    """

    cdef dlm_lit *stream
    cdef size_t length, capacity
    cdef size_t clauses
    cdef Formula named  # whose names may stand for literals, or None

    def __dealloc__(self):
        free(self.stream)

    @staticmethod
    cdef ClauseBatch for_names_of(Formula formula):
        cdef ClauseBatch batch = ClauseBatch.__new__(ClauseBatch)
        if formula.named is not None:
            batch.named = formula
        return batch

    cdef int grow(self, size_t length) except -1:
        PyErr_CheckSignals()
        return check(dlm_grow_array(&self.stream, &self.capacity, length, sizeof(dlm_lit)))

    cdef inline int push(self, dlm_lit literal) except -1:
        if self.length == self.capacity:
            self.grow(self.length + 1)
        self.stream[self.length] = literal
        self.length += 1
        return 0

    cdef int take_clause(self, clause) except -1:
        if type(clause) is not list and type(clause) is not tuple:
            clause = iterator_over(clause, "literals")
        for literal in clause:
            if self.named is not None:
                literal = literal_in(self.named, literal)
            self.push(checked_literal(literal))
        self.push(0)
        self.clauses += 1
        return 0

    cdef int take_clauses(self, clauses) except -1:
        if not self.took_array(clauses):
            for clause in iterator_over(clauses, "clauses"):
                self.take_clause(clause)
        return 0

    cdef bint took_array(self, clauses) except -1:
        """Take a clause from each row if these are a two-dimensional array of integers."""
        cdef Py_buffer view
        if self.named is not None and self.named.has_number_names:
            return False
        if not PyObject_CheckBuffer(clauses):
            return False
        try:
            PyObject_GetBuffer(clauses, &view, PyBUF_RECORDS_RO)
        except (BufferError, ValueError):
            return False
        try:
            code = view.format.decode()
            if view.ndim != 2 or view.strides == NULL or code.lstrip("@=<>!") not in INTEGER_CODES:
                return False
            big_endian = code[0] in ">!" or (code[0] != "<" and sys.byteorder == "big")
            self.take_rows(&view, code.islower(), big_endian)
            return True
        finally:
            PyBuffer_Release(&view)

    cdef int take_rows(self, const Py_buffer *view, bint is_signed, bint big_endian) except -1:
        cdef Py_ssize_t row, column
        cdef uint64_t bits, sign = <uint64_t>is_signed << (8 * view.itemsize - 1)
        cdef int64_t number
        cdef const char *item
        for row in range(view.shape[0]):
            for column in range(view.shape[1]):
                item = <const char *>view.buf + row * view.strides[0] + column * view.strides[1]
                bits = array_item(item, view.itemsize, big_endian)
                number = <int64_t>((bits ^ sign) - sign)
                if not is_signed and bits > DLM_MAX_VARIABLES:
                    refuse_literal(bits)
                if not is_literal(number):
                    refuse_literal(number)
                self.push(dlm_from_dimacs(<int32_t>number))
            self.push(0)
            self.clauses += 1
        return 0


cdef frozenset INTEGER_CODES = frozenset("bhilqnBHILQN")
