cdef extern from "nonlinear/formulas/derivatives.h" nogil:
    ctypedef struct dlm_hessian:
        size_t count
        uint32_t *rows
        uint32_t *columns
        double *terms
    void dlm_sweep_tangents(const dlm_tape *, const double *slots, double *tangents)
    double dlm_most_hessian_terms(const dlm_tape *)
    void dlm_hessian_pattern(const dlm_tape *, dlm_hessian *)
    void dlm_hessian_terms(const dlm_tape *, const double *slots, const double *tangents,
                           double *adjoints, dlm_hessian *)


cdef class Derivatives:
    """The sparse derivatives of a run's values, for a problem that ``is_sparse``.

    The Jacobian has a row for each value, in the compressed form of ``starts`` and ``columns``.
    """

    cdef Run run
    cdef const dlm_problem *problem
    cdef double[::1] tangents
    cdef readonly object starts, columns
    cdef readonly double most_hessian_terms

    def __cinit__(self, Run run not None):
        self.run, self.problem = run, run.run.problem
        cdef const dlm_tape *tape = self.problem.tape
        if tape == NULL:
            raise ValueError("the problem has no sparse tape")
        self.tangents = np.empty(tape.first_support[dlm_slot_count(tape)])
        self.most_hessian_terms = dlm_most_hessian_terms(tape)
        cdef size_t k, count = 1 + self.problem.constraints
        cdef int64_t[::1] starts = np.zeros(1 + count, np.int64)
        for k in range(count):
            starts[k + 1] = starts[k] + dlm_held_by(self.problem, k).count
        self.starts = np.asarray(starts)
        self.columns = np.empty(self.starts[-1], np.int32)
        cdef int32_t[::1] columns = self.columns
        for k in range(count):
            held = dlm_held_by(self.problem, k)
            if held.count:
                memcpy(&columns[starts[k]], held.items, held.count * sizeof(uint32_t))

    cdef sweep(self, x):
        cdef double[::1] point = self.run.problem.vector(x)
        dlm_tape_load(self.problem.tape, &point[0], self.run.run.scratch)
        dlm_sweep_tangents(self.problem.tape, self.run.run.scratch, &self.tangents[0])

    def values(self, x):
        """As a probe gives them, but uncounted, and whether or not they are finite."""
        self.sweep(x)
        values = np.empty(1 + self.problem.constraints)
        cdef size_t k
        for k in range(1 + self.problem.constraints):
            values[k] = dlm_value_in_slots(self.problem, self.run.run.scratch, k)
        return values

    def jacobian(self, x):
        """The entries at ``x``. Those that are not finite become zero."""
        self.sweep(x)
        self.run.run.gradients += 1
        entries = np.empty(len(self.columns))
        cdef double[::1] view = entries
        cdef const size_t *first = self.problem.tape.first_support
        cdef size_t filled = 0, k, entry, slot
        for k in range(1 + self.problem.constraints):
            slot = dlm_slot_of(self.problem, k)
            for entry in range(first[slot], first[slot + 1]):
                slope = self.problem.sides[k].factor * self.tangents[entry]
                view[filled] = slope if isfinite(slope) else 0
                filled += 1
        return entries

    def hessian_pattern(self):
        """The row and the column of each of the :meth:`hessian_terms`."""
        places = np.empty((2, 1 + int(self.most_hessian_terms)), np.uint32)
        cdef uint32_t[:, ::1] view = places
        cdef dlm_hessian hessian = dlm_hessian(0, &view[0, 0], &view[1, 0], NULL)
        dlm_hessian_pattern(self.problem.tape, &hessian)
        return places[:, : hessian.count].astype(np.int64)

    def hessian_terms(self, x, weights):
        """Terms that add up to the lower triangle of the Hessian of ``weights @ values``."""
        self.sweep(x)
        cdef double[::1] given = sized(weights, 1 + self.problem.constraints)
        cdef double[::1] adjoints = np.zeros(dlm_slot_count(self.problem.tape))
        cdef size_t k
        for k in range(1 + self.problem.constraints):
            adjoints[dlm_slot_of(self.problem, k)] += self.problem.sides[k].factor * given[k]
        terms = np.empty(1 + int(self.most_hessian_terms))
        cdef double[::1] view = terms
        cdef dlm_hessian hessian = dlm_hessian(0, NULL, NULL, &view[0])
        dlm_hessian_terms(
            self.problem.tape, self.run.run.scratch, &self.tangents[0], &adjoints[0], &hessian
        )
        return terms[: hessian.count]
