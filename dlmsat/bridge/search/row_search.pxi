cdef extern from "search/rows/search.h" nogil:
    ctypedef struct dlm_linear_search:
        pass
    dlm_linear_search *dlm_linear_new(const dlm_formula *, const dlm_request *, dlm_progress *)
    void dlm_linear_free(dlm_linear_search *search)
    dlm_status dlm_linear_prepare(dlm_linear_search *, const dlm_lit *, size_t count, dlm_budget *)
    dlm_status dlm_linear_run(dlm_linear_search *search, dlm_budget *budget)
    void dlm_linear_adopt(dlm_linear_search *search, const dlm_value *values)
    c_bool dlm_linear_refuted(const dlm_linear_search *search)
    c_bool dlm_linear_succeeded(const dlm_linear_search *search)
    c_bool dlm_linear_finished(const dlm_linear_search *search)
    const dlm_value *dlm_linear_best(const dlm_linear_search *search)
    uint64_t dlm_linear_work(const dlm_linear_search *search)
    uint64_t dlm_linear_bound(const dlm_linear_search *search)
    dlm_summary dlm_linear_summarise(const dlm_linear_search *, uint32_t *violated, uint64_t *cost)
    c_bool dlm_linear_passes_recount(const dlm_linear_search *search)

cdef extern from "presolve/recovery/recovery.h" nogil:
    ctypedef struct dlm_recovery:
        dlm_formula definitions
        uint32_t counters, groups
    dlm_status dlm_recover(
        dlm_recovery *, dlm_formula *, const dlm_formula *, const dlm_lit *, size_t, dlm_budget *
    )
    void dlm_recovery_complete(const dlm_recovery *recovery, dlm_value *values)


cdef class RowSearch(Search):
    """A search that sees rows too, for one formula as that stands, and one set of assumptions.

    Of ``options`` it reads ``seed`` and ``start``.
    """

    cdef dlm_linear_search *linear
    cdef bytes assumptions
    cdef uint32_t variables

    def __init__(self, Formula formula not None, dict options, uint32_t stream=0, bytes start=None):
        self.formula, self.variables, self.assumptions = formula, formula.variables, b""
        self.search.request = self.request_for(b"dlm", options, stream, start)
        self.linear = dlm_linear_new(&formula.formula, &self.search.request, &self.search.progress)
        if not self.linear:
            raise MemoryError

    def __dealloc__(self):
        dlm_linear_free(self.linear)

    def assume(self, literals):
        """Fix these literals. Due before :meth:`catch_up`."""
        if self.search.attached:
            raise RuntimeError("the search has begun, so its assumptions cannot change")
        self.assumptions = packed_literals(literals, self.variables)

    def catch_up(self, Budget budget not None):
        """Make the first assignment, unless there is one."""
        cdef dlm_budget allowance = budget.open(DLM_UNLIMITED)
        cdef const dlm_lit *first = <const dlm_lit *>PyBytes_AS_STRING(self.assumptions)
        cdef size_t count = len(self.assumptions) // sizeof(dlm_lit)
        if self.search.attached:
            return
        if self.formula.variables != self.variables:
            raise RuntimeError("the search state does not match its formula")
        self.enter()
        with nogil:
            status = dlm_linear_prepare(self.linear, first, count, &allowance)
        self.leave()
        self.search.attached = status == DLM_OK
        check(status)

    def run(self, Budget budget not None, work=None):
        try:
            self.catch_up(budget)
        except Stopped:
            return False
        cdef dlm_budget allowance = budget.open(DLM_UNLIMITED if work is None else work)
        self.enter()
        with nogil:
            status = dlm_linear_run(self.linear, &allowance)
        self.leave()
        if status == DLM_INVALID:
            raise RuntimeError("the search state does not match its formula")
        check(DLM_OK if status == DLM_STOPPED else status)
        return self.succeeded

    def prefer(self, literals):
        """Go on from these literals, with the other variables false. Due after :meth:`catch_up`."""
        cdef bytes values = values_of(literals, self.variables)
        self.idle_state()
        dlm_linear_adopt(self.linear, checked_values(values, self.variables))

    def sample(self):
        cdef uint32_t violated
        cdef uint64_t cost
        self.idle_state()
        cdef dlm_summary summary = dlm_linear_summarise(self.linear, &violated, &cost)
        return profile_row(self.iterations, summary, violated, cost)

    def is_consistent(self):
        self.idle_state()
        return dlm_linear_passes_recount(self.linear)

    @property
    def succeeded(self):
        return self.search.attached and not self.running and dlm_linear_succeeded(self.linear)

    @property
    def finished(self):
        return self.search.attached and not self.running and dlm_linear_finished(self.linear)

    @property
    def refuted(self):
        """Whether propagation shows that there is no model under the assumptions."""
        return self.search.attached and dlm_linear_refuted(self.linear)

    @property
    def bound(self):
        """The cost that propagation shows every model under the assumptions to have at least."""
        return dlm_linear_bound(self.linear) if self.search.attached else 0

    @property
    def best(self):
        self.idle_state()
        return PyBytes_FromStringAndSize(<char *>dlm_linear_best(self.linear), self.variables + 1)

    @property
    def work(self):
        return dlm_linear_work(self.linear)


@cython.final
cdef class Recovery:
    """The cardinality constraints that the clauses of a formula encode.

    ``formula`` has them as rows, and the assumptions as clauses. It is empty if there are none.

    >>> recovery = Recovery(Formula([[-1, -2], [-1, -3], [-2, -3], [1, 4]]), Budget())
    >>> recovery.formula.clauses(), recovery.formula.linear_constraints()
    ([[1, 4]], [([(1, -1), (1, -2), (1, -3)], 2, 3)])
    """

    cdef dlm_recovery recovery
    cdef readonly Formula formula

    def __cinit__(self, Formula given not None, Budget budget not None, assumptions=()):
        cdef bytes packed = packed_literals(assumptions, given.variables)
        cdef const dlm_lit *first = <const dlm_lit *>PyBytes_AS_STRING(packed)
        cdef size_t count = len(packed) // sizeof(dlm_lit)
        cdef dlm_budget allowance = budget.open(DLM_UNLIMITED)
        self.formula = Formula()
        cdef dlm_formula *recovered = &self.formula.formula
        given.readers += 1
        with nogil:
            status = dlm_recover(
                &self.recovery, recovered, &given.formula, first, count, &allowance
            )
        given.readers -= 1
        check(status)

    def __dealloc__(self):
        dlm_formula_release(&self.recovery.definitions)

    @property
    def counters(self):
        """How many sequential counters and totalizers there are."""
        return self.recovery.counters

    @property
    def groups(self):
        """How many groups of literals exclude each other in pairs."""
        return self.recovery.groups

    def complete(self, bytes values not None):
        """The values, with those of the counters' auxiliary variables filled in by propagation."""
        cdef const dlm_value *given = checked_values(values, self.formula.variables)
        cdef bytearray completed = bytearray(given[:len(values)])
        dlm_recovery_complete(&self.recovery, completed)
        return bytes(completed)
