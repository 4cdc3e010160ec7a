# What is left of a formula once some of its variables are fixed.

cdef extern from "model/restriction.h" nogil:
    dlm_status dlm_restrict(dlm_formula *, uint64_t *cost, const dlm_formula *, const dlm_value *)


@cython.final
cdef class Restriction:
    """The formula over the variables whose value in ``partial`` is 2, and the way back.

    A model has the same cost on either side. The fixed variables account for ``paid`` of that.

    >>> restriction = Restriction(Formula([[1, 2, -3], [1, 3]]), bytes([0, 2, 2, 1]))
    >>> restriction.formula.clauses(), list(restriction.restore(bytes([0, 0, 1])))
    ([[1, 2]], [0, 0, 1, 1])
    """

    cdef readonly Formula formula
    cdef readonly uint64_t paid
    cdef bytes partial

    def __cinit__(self, Formula whole not None, bytes partial not None):
        cdef const dlm_value *values = assignment_of(partial, whole.variables)
        self.formula, self.partial = Formula(), partial
        check(dlm_restrict(&self.formula.formula, &self.paid, &whole.formula, values))

    def restore(self, bytes values not None):
        cdef const dlm_value *given = assignment_of(values, self.formula.variables)
        cdef bytearray whole = bytearray(self.partial)
        cdef Py_ssize_t variable
        for variable in range(1, len(whole)):
            if whole[variable] > 1:
                given += 1
                whole[variable] = given[0]
        return bytes(whole)

    def project(self, bytes values not None):
        """The values of the free variables. The others are taken to agree with ``partial``."""
        cdef const dlm_value *given = assignment_of(values, len(self.partial) - 1)
        cdef bytearray part = bytearray(1)
        cdef Py_ssize_t variable
        for variable in range(1, len(values)):
            if self.partial[variable] > 1:
                part.append(given[variable])
        return bytes(part)
