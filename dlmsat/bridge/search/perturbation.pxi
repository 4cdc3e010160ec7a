cdef extern from "relaxation/perturbation.h" nogil:
    ctypedef struct dlm_perturbation:
        dlm_value *best
        double best_cost
        uint32_t variables "state.variable_count"
        uint64_t work "state.work"
    dlm_status dlm_perturbation_init(dlm_perturbation *, const dlm_formula *, uint64_t seed,
                                     uint64_t stream, dlm_budget *budget)
    void dlm_perturbation_release(dlm_perturbation *search)
    void dlm_perturbation_run(dlm_perturbation *search, dlm_budget *budget)


def is_partition(Formula formula not None):
    """Whether most hard terms are in rows that ask for an exact number of true literals."""
    cdef const dlm_formula *stored = &formula.formula
    cdef uint64_t exact = 0, hard = stored.rows.term_count
    cdef uint32_t i
    if not stored.rows.count:
        return False
    for i in range(stored.clauses):
        if dlm_clause_weight(stored, i) == DLM_HARD:
            hard += dlm_clause_size(stored, i)
    for i in range(stored.rows.count):
        row = stored.rows.items[i]
        if row.least == row.most and row.total == row.size:
            exact += row.size
    return 2 * exact > hard


@cython.final
cdef class Perturbation:
    """Wedelin's search for cheap models of the formula as it stands.

    >>> formula = Formula()
    >>> formula.add_linear({1: 1, 2: 1}, lower=1, upper=1)
    >>> formula.add_linear({2: 1, 3: 1}, lower=1, upper=1)
    >>> formula.set_objective({1: 2, 2: 3, 3: 2})
    >>> list(Perturbation(formula, 1, 0, Budget()).run(Budget(), work=10_000))
    [0, 0, 1, 0]
    """

    cdef dlm_perturbation search

    def __cinit__(self, Formula formula not None, uint64_t seed, uint64_t stream,
                  Budget budget not None):
        cdef dlm_budget allowance = budget.open(DLM_UNLIMITED)
        formula.readers += 1
        with nogil:
            status = dlm_perturbation_init(&self.search, &formula.formula, seed, stream, &allowance)
        formula.readers -= 1
        check(status)

    def __dealloc__(self):
        dlm_perturbation_release(&self.search)

    def run(self, Budget budget not None, uint64_t work):
        """Search on, and give the best model so far, or None."""
        cdef dlm_budget allowance = budget.open(work)
        with nogil:
            dlm_perturbation_run(&self.search, &allowance)
        check(DLM_OK)
        if self.search.best_cost < float("inf"):
            return PyBytes_FromStringAndSize(<char *>self.search.best, self.search.variables + 1)

    @property
    def work(self):
        return self.search.work
