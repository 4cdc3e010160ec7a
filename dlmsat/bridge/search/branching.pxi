cdef extern from "search/rows/branching.h" nogil:
    ctypedef struct dlm_branching:
        dlm_value *values
        c_bool exhausted
        uint32_t variables "rows.variable_count"
        uint64_t work "rows.work"
    dlm_status dlm_branching_init(dlm_branching *search, const dlm_formula *, dlm_budget *budget)
    void dlm_branching_release(dlm_branching *search)
    c_bool dlm_branching_run(dlm_branching *search, uint64_t limit, dlm_budget *budget)
    c_bool dlm_branching_dive(dlm_branching *, dlm_list, uint32_t left, dlm_budget *budget)
    double dlm_branching_progress(const dlm_branching *search)


@cython.final
cdef class Tree:
    """A depth-first search of all assignments of the formula as it stands.

    >>> tree = Tree(Formula([[1, 2], [-1]]), Budget())
    >>> list(tree.next_model(Budget(), work=1000, limit=1))
    [0, 0, 1]
    >>> tree.next_model(Budget(), work=1000, limit=0), tree.exhausted
    (None, True)
    """

    cdef dlm_branching search

    def __cinit__(self, Formula formula not None, Budget budget not None):
        cdef dlm_budget allowance = budget.open(DLM_UNLIMITED)
        formula.readers += 1
        with nogil:
            status = dlm_branching_init(&self.search, &formula.formula, &allowance)
        formula.readers -= 1
        check(status)

    def __dealloc__(self):
        dlm_branching_release(&self.search)

    def next_model(self, Budget budget not None, uint64_t work, uint64_t limit):
        """A model that costs less than ``limit``, or None if the work or the tree ends first."""
        cdef dlm_budget allowance = budget.open(work)
        cdef bint found
        with nogil:
            found = dlm_branching_run(&self.search, limit, &allowance)
        check(DLM_OK)
        if found:
            return PyBytes_FromStringAndSize(<char *>self.search.values, self.search.variables + 1)

    def dive(self, const uint32_t[::1] literals not None, uint32_t left, uint64_t work):
        """Values that follow ``literals`` as far as they can. At most ``left`` are 2, for free.

        A literal is ``2 * variable + is_negated``. The dive also stops where the literals end. It
        gives None if the work ends first, or if there is no model.
        """
        cdef dlm_budget allowance = dlm_budget_of(work)
        cdef Py_ssize_t i
        cdef dlm_list order
        if literals.shape[0] > self.search.variables:
            raise ValueError("a dive takes at most one literal for each variable")
        for i in range(literals.shape[0]):
            if not 1 <= dlm_var_of(literals[i]) <= self.search.variables:
                raise ValueError("a dive takes literals of the formula's variables")
        order.size = literals.shape[0]
        order.items = <uint32_t *>&literals[0] if order.size else NULL
        if dlm_branching_dive(&self.search, order, left, &allowance):
            return PyBytes_FromStringAndSize(<char *>self.search.values, self.search.variables + 1)

    @property
    def exhausted(self):
        """Whether no model costs less than the last limit."""
        return self.search.exhausted

    @property
    def progress(self):
        """The part of all assignments that has been ruled out."""
        return dlm_branching_progress(&self.search)

    @property
    def work(self):
        return self.search.work
