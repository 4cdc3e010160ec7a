cdef extern from "relaxation/saddle.h" nogil:
    ctypedef struct dlm_bound:
        dlm_wide *reduced
        int shift
    ctypedef struct dlm_saddle:
        const dlm_formula *formula
        dlm_matrix matrix
        size_t constraints
        double *point
        double *prices
        double *best_prices
        double best_value
        uint64_t iterations, work
        c_bool converged
        dlm_bound bound
    dlm_status dlm_saddle_init(dlm_saddle *saddle)
    void dlm_saddle_release(dlm_saddle *saddle)
    dlm_status dlm_saddle_run(dlm_saddle *saddle, dlm_budget *budget)
    dlm_status dlm_saddle_consider(dlm_saddle *saddle, const double *prices)
    dlm_status dlm_saddle_bound(dlm_saddle *saddle)
    dlm_wide dlm_whole_bound(const dlm_bound *bound)
    dlm_lit dlm_forced_literal(const dlm_bound *bound, uint32_t variable, uint64_t cost)


@cython.final
cdef class Saddle:
    """The linear relaxation of a formula as it stands, and the exact bound of its multipliers.

    >>> formula = Formula([[1, 2], [2, 3], [1, 3]])
    >>> formula.set_objective({1: 3, 2: 3, 3: 3, 4: 5})
    >>> saddle = Saddle(formula)
    >>> saddle.run(Budget(), work=10**6), saddle.converged, saddle.forced(cost=6)
    (5, True, [-4])
    """

    cdef dlm_saddle saddle
    cdef Formula formula
    cdef tuple extent

    def __cinit__(self, Formula formula not None):
        self.formula, self.extent = formula, extent_of(formula)
        self.saddle.formula = &formula.formula
        check(dlm_saddle_init(&self.saddle))
        check(dlm_saddle_bound(&self.saddle))

    def __dealloc__(self):
        dlm_saddle_release(&self.saddle)

    def run(self, Budget budget not None, uint64_t work):
        """Iterate, and give the best bound. One above the total weight rules out every model."""
        cdef dlm_budget allowance = budget.open(work)
        self.require_unchanged()
        self.formula.readers += 1
        with nogil:
            status = dlm_saddle_run(&self.saddle, &allowance)
        self.formula.readers -= 1
        check(status)
        check(dlm_saddle_bound(&self.saddle))
        return dlm_whole_bound(&self.saddle.bound)

    def consider(self, const double[::1] prices not None):
        """Keep these multipliers if they are the best so far, and give the best bound.

        There is one for each clause and then for each row. The bound is exact whatever they are.
        """
        self.require_unchanged()
        if <size_t>prices.shape[0] != self.saddle.constraints:
            raise ValueError("the relaxation takes one multiplier for each clause and each row")
        if prices.shape[0]:
            check(dlm_saddle_consider(&self.saddle, &prices[0]))
        check(dlm_saddle_bound(&self.saddle))
        return dlm_whole_bound(&self.saddle.bound)

    def forced(self, uint64_t cost):
        """The literals that are true in every model of at most this cost."""
        cdef uint32_t variable
        cdef dlm_lit literal
        cdef list literals = []
        for variable in range(1, self.require_unchanged() + 1):
            literal = dlm_forced_literal(&self.saddle.bound, variable, cost)
            if literal:
                literals.append(dlm_to_dimacs(literal))
        return literals

    def solution(self):
        """Each variable's value and reduced cost, as two arrays of float32 from variable 1 on."""
        cdef uint32_t i, count = self.require_unchanged()
        cdef bytes point = bytes(count * sizeof(float)), reduced = bytes(count * sizeof(float))
        cdef double unit = 0.5 ** self.saddle.bound.shift
        for i in range(count):
            (<float *>PyBytes_AS_STRING(point))[i] = self.saddle.point[i + 1]
            cost = unit * <double>self.saddle.bound.reduced[i + 1]
            (<float *>PyBytes_AS_STRING(reduced))[i] = cost
        return point, reduced

    @property
    def is_current(self):
        """Whether the formula is still as it was."""
        return self.extent == extent_of(self.formula)

    @property
    def converged(self):
        return self.saddle.converged

    @property
    def value(self):
        """The best bound before it is rounded up, as a float."""
        return self.saddle.best_value

    @property
    def iterations(self):
        return self.saddle.iterations

    @property
    def work(self):
        return self.saddle.work

    cdef int64_t require_unchanged(self) except -1:
        """Gives the number of variables."""
        if not self.is_current:
            raise RuntimeError("the formula has changed since its relaxation was set up")
        return self.formula.variables


@cython.final
cdef class MatrixSaddle:
    """The same for rows without conditions. Its multipliers are left for the caller to judge."""

    cdef dlm_saddle saddle
    cdef list arrays

    def __cinit__(self, Lines lines not None, bounds, limits):
        self.arrays = []
        self.saddle.matrix = lines.within(bounds, limits, self.arrays)
        check(dlm_saddle_init(&self.saddle))

    def __dealloc__(self):
        dlm_saddle_release(&self.saddle)

    def run(self, Budget budget not None, uint64_t work):
        """Iterate, and give the point and the multipliers."""
        cdef dlm_budget allowance = budget.open(work)
        with nogil:
            status = dlm_saddle_run(&self.saddle, &allowance)
        check(status)
        point, prices = self.arrays[0].copy(), self.arrays[2][:-1].copy()
        memcpy(<void *><size_t>point.ctypes.data, self.saddle.point + 1, point.nbytes)
        memcpy(<void *><size_t>prices.ctypes.data, self.saddle.prices, prices.nbytes)
        return point, prices

    @property
    def iterations(self):
        return self.saddle.iterations

    @property
    def work(self):
        return self.saddle.work
