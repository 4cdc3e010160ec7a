cdef extern from "search/bounds/dive.h" nogil:
    ctypedef struct dlm_narrower:
        dlm_matrix matrix
        double *bounds[2]
        size_t trail_size
        c_bool has_failed
        uint64_t work

    ctypedef struct dlm_plan:
        const int32_t *order
        const double *targets
        size_t count, left, by_bound, first_batch

    dlm_status dlm_narrower_init(dlm_narrower *narrower)
    void dlm_narrower_release(dlm_narrower *narrower)
    void dlm_limit_cost(dlm_narrower *narrower, double most)
    void dlm_widen(dlm_narrower *narrower, size_t trail_size)
    dlm_status dlm_dive(dlm_narrower *narrower, dlm_plan plan, dlm_budget *budget)


@cython.final
cdef class Propagator:
    """The bounds that some rows imply, at first and after a dive.

    Attributes:
        bounds: The lower and the upper ones, as two arrays that each dive changes.
        is_refuted: Whether the rows have no solution.
    """

    cdef dlm_narrower narrower
    cdef list arrays
    cdef size_t base  # the size of the trail after the last dive that started over
    cdef readonly tuple bounds
    cdef readonly bint is_refuted

    def __cinit__(self, Lines lines not None, bounds, limits):
        cdef dlm_narrower *own = &self.narrower
        self.arrays = []
        own.matrix = lines.within(bounds, limits, self.arrays)
        for end in range(2):
            own.bounds[end] = <double *>own.matrix.bounds[end]
        self.bounds = tuple(self.arrays[:2])
        check(dlm_narrower_init(own))
        self.is_refuted = own.has_failed

    def __dealloc__(self):
        dlm_narrower_release(&self.narrower)

    def dive(
        self, order, targets, Budget budget not None, uint64_t work, *,
        size_t left=0, size_t by_bound=0, size_t first_batch=0,
        double cutoff=INFINITY, bint goes_on=False,
    ):
        """Fix whole columns in this order, near their targets, until ``left`` are free.

        It keeps the objective's sum at most ``cutoff``. With ``goes_on`` it starts where the last
        dive without that has arrived. Gives whether there is a way, or None if the work ends first.
        """
        cdef list arrays = []
        cdef dlm_narrower *own = &self.narrower
        cdef dlm_budget allowance = budget.open(work)
        cdef dlm_plan plan = dlm_plan(
            <int32_t *>data_of(order, "i4", arrays),
            vector_of(targets, own.matrix.columns.count, arrays),
            len(order), left, min(by_bound, <size_t>len(order)), first_batch,
        )
        if ((order < 0) | (order >= len(targets))).any():
            raise ValueError("a dive takes columns of the program")
        if self.is_refuted:
            return False
        with nogil:
            dlm_widen(own, self.base if goes_on else 0)
            dlm_limit_cost(own, cutoff)
            status = dlm_dive(own, plan, &allowance)
        if not goes_on:
            self.base = own.trail_size
        check(DLM_OK if status == DLM_STOPPED else status)
        return None if status == DLM_STOPPED else not own.has_failed

    @property
    def work(self):
        return self.narrower.work
