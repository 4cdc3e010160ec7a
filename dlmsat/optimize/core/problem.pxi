from cpython.pycapsule cimport PyCapsule_GetPointer

cdef extern from "nonlinear/formulas/tape.h" nogil:
    ctypedef struct dlm_instruction:
        pass
    ctypedef struct dlm_tape:
        size_t variables, constant_count, length, output_count
        const double *constants
        const dlm_instruction *instructions
        const uint32_t *outputs
        const size_t *first_support
    dlm_status dlm_tape_prepare(dlm_tape *tape, dlm_kernel *kernel)
    void dlm_tape_free(dlm_tape *tape)
    size_t dlm_slot_count(const dlm_tape *tape)
    void dlm_tape_load(const dlm_tape *tape, const double *x, double *slots)

cdef extern from "nonlinear/problem.h" nogil:
    ctypedef struct dlm_random:
        pass
    ctypedef struct dlm_axis:
        double lower, upper, step
        int64_t count
        const double *listed
    ctypedef struct dlm_side:
        size_t output
        double factor, limit
    ctypedef struct dlm_indices:
        const uint32_t *items
        size_t count
    ctypedef struct dlm_problem:
        dlm_kernel kernel
        size_t variables, constraints, equalities
        dlm_axis *axes
        dlm_side *sides
        const dlm_tape *tape
    dlm_status dlm_link_tape(dlm_problem *problem, const dlm_tape *tape)
    void dlm_unlink_tape(dlm_problem *problem)
    size_t dlm_slot_of(const dlm_problem *problem, size_t k)
    double dlm_value_in_slots(const dlm_problem *problem, const double *slots, size_t k)
    dlm_indices dlm_held_by(const dlm_problem *problem, size_t k)
    uint64_t dlm_random_next(dlm_random *random)
    double dlm_largest_violation(const dlm_problem *problem, const double *values)
    double dlm_axis_snap(const dlm_axis *axis, double x)
    void dlm_draw_point(const dlm_problem *problem, dlm_random *random, double *x)


cdef class Kernel:
    """An objective and rows that C can evaluate.

    ``limits`` has a (lower, upper) for each row. ``linear`` says of the objective and of each row
    whether it is known to be linear.
    """

    cdef dlm_kernel kernel
    cdef object owner
    cdef readonly list limits, linear

    @staticmethod
    def from_capsule(capsule, owner, size_t equalities=0):
        """Take another extension's table, whose data ``owner`` keeps alive.

        The first ``equalities`` rows must be 0, and the others at most 0.
        """
        cdef Kernel self = Kernel()
        self.kernel = (<dlm_kernel *>PyCapsule_GetPointer(capsule, DLM_KERNEL_CAPSULE))[0]
        self.owner = owner
        self.limits = [(0 if row < equalities else -INFINITY, 0) for row in range(self.kernel.rows)]
        self.linear = [False] * (1 + len(self.limits))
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
    Without an objective, any feasible point is an answer. Each value is that of the kernel times
    one of the ``weights``, which are 1 until :meth:`Run.reweigh` changes them.
    """

    cdef dlm_problem problem
    cdef readonly Kernel kernel
    cdef readonly object domain, lower, upper, counts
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
        self.problem.sides = <dlm_side *>allocate(1 + len(self.sides), sizeof(dlm_side))
        self.problem.sides[0] = dlm_side(0, 1, 0)
        for k, (row, sign, limit) in enumerate(self.sides, 1):
            self.problem.sides[k] = dlm_side(1 + row, sign, limit)
        if isinstance(kernel, Tape):
            check(dlm_link_tape(&self.problem, &(<Tape>kernel).tape))
        self.problem.axes = <dlm_axis *>allocate(kernel.variables, sizeof(dlm_axis))
        self.set_range(*domain.search_range())

    def __dealloc__(self):
        dlm_unlink_tape(&self.problem)
        PyMem_Free(self.problem.sides)
        PyMem_Free(self.problem.axes)

    def set_range(self, lower, upper):
        """Choose where the searches look. None of them may be running."""
        cdef const double[::1] listed
        cdef dlm_axis *axis
        cdef double[::1] lows = self.vector(lower), highs = self.vector(upper)
        cdef const double[::1] steps = self.domain.steps
        cdef int64_t[::1] counts = np.zeros(self.problem.variables, np.int64)
        for i in range(self.problem.variables):
            axis = &self.problem.axes[i]
            axis.lower, axis.upper, axis.step = lows[i], highs[i], steps[i]
            if i in self.domain.lists:
                listed = self.domain.lists[i]
                axis.listed, axis.count = &listed[0], len(listed)
            elif axis.step:
                axis.count = 1 + round((axis.upper - axis.lower) / axis.step)
            counts[i] = axis.count
        self.lower, self.upper, self.counts = map(read_only, (lows, highs, counts))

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
    def is_sparse(self):
        """Whether it is known which variables each value holds."""
        return self.problem.tape != NULL

    @property
    def outputs(self):
        """The kernel's output that each value comes from."""
        return np.array([self.problem.sides[k].output for k in range(1 + len(self.sides))])

    @property
    def factors(self):
        """What each value's output is multiplied by."""
        return np.array([self.problem.sides[k].factor for k in range(1 + len(self.sides))])

    @property
    def weights(self):
        return np.abs(self.factors)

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


def read_only(view):
    array = np.asarray(view)
    array.flags.writeable = False
    return array


cdef object sized(items, size_t count):
    """A copy as doubles, which C may read and write up to ``count``."""
    array = np.array(items, dtype=float)
    if array.shape != (count,):
        raise ValueError(f"expected {count} numbers, not shape {array.shape}")
    return array
