cdef extern from "search/clauses/neighbourhood.h" nogil:
    ctypedef struct dlm_neighbourhood:
        dlm_state state
        dlm_list free
    dlm_status dlm_neighbourhood_init(dlm_neighbourhood *self, const dlm_index *, uint64_t seed)
    void dlm_neighbourhood_release(dlm_neighbourhood *self)
    void dlm_neighbourhood_adopt(dlm_neighbourhood *self, const dlm_value *values)
    dlm_status dlm_neighbourhood_choose(dlm_neighbourhood *, uint32_t, dlm_formula *, uint64_t *)
    void dlm_neighbourhood_move(dlm_neighbourhood *self, const dlm_value *values)


@cython.final
cdef class Neighbourhood:
    """A model of a weighted formula, which moves to models of small parts of that formula.

    >>> formula = Formula([[-1, 2], [-2, -3], [4]])
    >>> formula.add_clause([1], weight=5)
    >>> around = Neighbourhood(Index(formula, Budget()), bytes([0, 0, 0, 1, 1]), seed=1)
    >>> part, cost = around.choose(variables=9)
    >>> sorted(part), cost
    ([[-2, -3], [-1, 2], [1]], 5)
    >>> around.move(bytes([0, 1, 1, 0]))
    >>> list(around.values), around.cost
    ([0, 1, 1, 0, 1], 0)
    """

    cdef dlm_neighbourhood around
    cdef Index index

    def __cinit__(self, Index index not None, bytes model not None, uint64_t seed):
        self.index = index
        check(dlm_neighbourhood_init(&self.around, &index.index, seed))
        self.adopt(model)

    def __dealloc__(self):
        dlm_neighbourhood_release(&self.around)

    def adopt(self, bytes model not None):
        cdef const dlm_value *values = checked_values(model, self.around.state.variable_count)
        dlm_neighbourhood_adopt(&self.around, values)

    def choose(self, uint32_t variables):
        """A part of the formula around a false soft clause, and what the model costs in it.

        None if no flip can lower the cost.
        """
        if not self.around.state.false_soft.size:
            return None
        cdef Formula part = Formula(weighted=True)
        cdef uint64_t cost
        check(dlm_neighbourhood_choose(&self.around, variables, &part.formula, &cost))
        return part, cost

    def move(self, bytes model not None):
        """Go to a model of the last part."""
        dlm_neighbourhood_move(&self.around, checked_values(model, self.around.free.size))

    @property
    def values(self):
        cdef const dlm_state *state = &self.around.state
        return PyBytes_FromStringAndSize(<char *>state.values, state.variable_count + 1)

    @property
    def cost(self):
        return self.around.state.cost

    @property
    def work(self):
        return self.around.state.work
