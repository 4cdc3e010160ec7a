from cpython.pycapsule cimport PyCapsule_GetPointer

cdef extern from "nonlinear/problem.h" nogil:
    ctypedef struct dlm_random:
        pass
    ctypedef struct dlm_axis:
        double lower, upper, step
        int64_t count
        const double *listed
    ctypedef struct dlm_side:
        size_t row
        double sign, limit
    ctypedef struct dlm_problem:
        dlm_kernel kernel
        size_t variables, constraints, equalities
        dlm_axis *axes
        dlm_side *sides
    uint64_t dlm_random_next(dlm_random *random)
    double dlm_largest_violation(const dlm_problem *problem, const double *values)
    double dlm_axis_snap(const dlm_axis *axis, double x)
    void dlm_draw_point(const dlm_problem *problem, dlm_random *random, double *x)


cdef class Kernel:
    """An objective and rows that C can evaluate. ``limits`` has a (lower, upper) for each row."""

    cdef dlm_kernel kernel
    cdef object owner
    cdef readonly list limits

    @staticmethod
    def from_capsule(capsule, owner, size_t equalities=0):
        """Take another extension's table, whose data ``owner`` keeps alive.

        The first ``equalities`` rows must be 0, and the others at most 0.
        """
        cdef Kernel self = Kernel()
        self.kernel = (<dlm_kernel *>PyCapsule_GetPointer(capsule, DLM_KERNEL_CAPSULE))[0]
        self.owner = owner
        self.limits = [(0 if row < equalities else -INFINITY, 0) for row in range(self.kernel.rows)]
        return self

    @property
    def variables(self):
        return self.kernel.variables

    @property
    def cost(self):
        return self.kernel.cost

    @property
    def has_gradients(self):
        return self.kernel.differentiate != NULL


cdef class Problem:
    """A kernel on a domain, with its rows recast as h(x) = 0 and g(x) <= 0.

    ``sense`` is -1 if the kernel's objective is the negative of one that the user maximises.
    Without an objective, any feasible point is an answer.
    """

    cdef dlm_problem problem
    cdef readonly Kernel kernel
    cdef readonly object domain
    cdef readonly list sides
    cdef readonly int sense
    cdef readonly bint has_objective

    def __cinit__(self, Kernel kernel not None, domain, *, int sense=1, bint has_objective=True):
        self.sense, self.has_objective = sense, has_objective
        if kernel.variables != domain.size:
            raise InputError(f"{kernel.variables} variables have {domain.size} bounds")
        self.kernel, self.domain = kernel, domain
        rows = list(enumerate(kernel.limits))
        self.sides = [(row, 1, lower) for row, (lower, upper) in rows if lower == upper]
        self.problem.equalities = len(self.sides)
        for row, (lower, upper) in rows:
            if -INFINITY < lower < upper:
                self.sides.append((row, -1, lower))
            if lower < upper < INFINITY:
                self.sides.append((row, 1, upper))
        self.problem.kernel = kernel.kernel
        self.problem.variables = kernel.variables
        self.problem.constraints = len(self.sides)
        self.problem.sides = <dlm_side *>allocate(len(self.sides), sizeof(dlm_side))
        for j, (row, sign, limit) in enumerate(self.sides):
            self.problem.sides[j] = dlm_side(row, sign, limit)
        self.problem.axes = <dlm_axis *>allocate(kernel.variables, sizeof(dlm_axis))
        self.set_range(*domain.search_range())

    def __dealloc__(self):
        PyMem_Free(self.problem.sides)
        PyMem_Free(self.problem.axes)

    def set_range(self, lower, upper):
        """Choose where the searches look. None of them may be running."""
        cdef const double[::1] listed
        cdef dlm_axis *axis
        for i in range(self.problem.variables):
            axis = &self.problem.axes[i]
            axis.lower, axis.upper, axis.step = lower[i], upper[i], self.domain.steps[i]
            if i in self.domain.lists:
                listed = self.domain.lists[i]
                axis.listed, axis.count = &listed[0], len(listed)
            elif axis.step:
                axis.count = 1 + round((axis.upper - axis.lower) / axis.step)

    @property
    def variables(self):
        return self.problem.variables

    @property
    def constraints(self):
        return self.problem.constraints

    @property
    def equalities(self):
        return self.problem.equalities

    @property
    def lower(self):
        return np.array([self.problem.axes[i].lower for i in range(self.problem.variables)])

    @property
    def upper(self):
        return np.array([self.problem.axes[i].upper for i in range(self.problem.variables)])

    @property
    def counts(self):
        return np.array([self.problem.axes[i].count for i in range(self.problem.variables)])

    cdef object vector(self, x):
        return sized(x, self.problem.variables)

    def snap(self, x):
        """``x`` with each discrete variable at the nearest of its values."""
        snapped = self.vector(x)
        cdef double[::1] view = snapped
        for i in range(self.problem.variables):
            if self.problem.axes[i].count:
                view[i] = dlm_axis_snap(&self.problem.axes[i], view[i])
        return snapped

    def violation(self, values):
        """The largest violation among the values that :meth:`Run.probe` gave."""
        cdef double[::1] view = sized(values, 1 + self.problem.constraints)
        return dlm_largest_violation(&self.problem, &view[0])


cdef object sized(items, size_t count):
    """A copy as doubles, which C may read and write up to ``count``."""
    array = np.array(items, dtype=float)
    if array.shape != (count,):
        raise ValueError(f"expected {count} numbers, not shape {array.shape}")
    return array
