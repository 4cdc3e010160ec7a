cdef extern from "search/jumps/search.h" nogil:
    ctypedef struct dlm_random:
        pass

    ctypedef struct dlm_jump_best:
        double *values
        double cost
        int32_t broken_count

    ctypedef struct dlm_jump_state:
        dlm_matrix matrix
        dlm_jump_best best
        dlm_random random
        uint64_t moves, iterations, work

    ctypedef struct dlm_jump_search:
        dlm_jump_state state
        c_bool has_chains
        uint64_t improved_at

    dlm_random dlm_random_seeded(uint64_t seed, uint64_t stream)
    dlm_status dlm_jump_init(dlm_jump_state *state)
    void dlm_jump_release(dlm_jump_state *state)
    void dlm_jump_restart(dlm_jump_search *search, const double *values)
    c_bool dlm_jump_finished(const dlm_jump_search *search)
    dlm_status dlm_jump_run(dlm_jump_search *search, dlm_budget *budget, uint64_t last_iteration)


@cython.final
cdef class JumpSearch:
    """The Lagrangian search over integers and reals. Its bounds are finite, and do not cross."""

    cdef dlm_jump_search search
    cdef list arrays

    def __cinit__(self, Lines lines not None, bounds, limits, uint64_t seed, bint chains=True):
        self.arrays = []
        self.search.state.matrix = lines.within(bounds, limits, self.arrays)
        self.search.state.random = dlm_random_seeded(seed, 0)
        self.search.has_chains = chains
        check(dlm_jump_init(&self.search.state))
        self.restart(self.arrays[0].clip(0, 0))

    def __dealloc__(self):
        dlm_jump_release(&self.search.state)

    def restart(self, point):
        """Go to the nearest point within the bounds, with fresh multipliers. Integers are whole."""
        cdef list arrays = []
        cdef size_t size = len(self.arrays[0])
        dlm_jump_restart(&self.search, vector_of(point.clip(*self.arrays[:2]), size, arrays))

    def run(self, Budget budget not None, uint64_t work, iterations=None):
        cdef dlm_budget allowance = budget.open(work)
        cdef uint64_t last = DLM_UNLIMITED if iterations is None else self.iterations + iterations
        with nogil:
            dlm_jump_run(&self.search, &allowance, last)
        check(DLM_OK)  # a signal handler may have raised

    def best(self):
        """The point since the restart with the fewest broken rows, and then the least cost."""
        point = self.arrays[0].copy()
        memcpy(<void *><size_t>point.ctypes.data, self.search.state.best.values, point.nbytes)
        return point

    @property
    def record(self):
        """The broken rows and the objective's sum at the best point."""
        return self.search.state.best.broken_count, self.search.state.best.cost

    @property
    def is_finished(self):
        """Whether it is at a solution, and there is no cost to lower."""
        return dlm_jump_finished(&self.search)

    @property
    def improved_at(self):
        return self.search.improved_at

    @property
    def work(self):
        return self.search.state.work

    @property
    def moves(self):
        return self.search.state.moves

    @property
    def iterations(self):
        return self.search.state.iterations
