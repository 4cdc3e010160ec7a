# A lowered formula as the arrays from which model/matrix.py makes its view.


@cython.final
@cython.internal
cdef class Table:
    """Rows of doubles, for NumPy to read."""

    cdef double *items
    cdef size_t size, capacity

    def __dealloc__(self):
        free(self.items)

    cdef inline int add(self, double first, double second, double third) except -1:
        if self.size + 3 > self.capacity:
            check(dlm_grow_array(&self.items, &self.capacity, self.size + 3, sizeof(double)))
        self.items[self.size], self.items[self.size + 1] = first, second
        self.items[self.size + 2] = third
        self.size += 3
        return 0

    cdef bytes content(self):
        return (<char *>self.items)[:self.size * sizeof(double)]


cdef double real_limit(dlm_limit limit, bint is_exact) noexcept:
    if not is_exact:
        return limit.real
    return <double>limit.whole * (INFINITY if limit.whole in (DLM_UNBOUNDED, -DLM_UNBOUNDED) else 1)


cdef double real_bound(dlm_scalar bound, dlm_kind kind, double missing) noexcept:
    if kind == DLM_REAL:
        return bound.real
    return missing if bound.whole == DLM_NO_BOUND else <double>bound.whole


def coordinates(Formula formula not None):
    """Four tables, each with three doubles in a row. The clauses come first, and then the rows.

    They hold each constraint's least sum, greatest sum and exactness; each term's constraint,
    literal and coefficient; each condition's constraint and literal; and each variable's bounds and
    whether it is whole. A general constraint with conditions is one for each limit. A sum that must
    differ from a value is below it or above it, as a further variable says.
    """
    cdef const dlm_model *model = &formula.model
    cdef const dlm_formula *source = model.formula
    cdef Table limits = Table(), terms = Table(), conditions = Table(), columns = Table()
    cdef uint32_t index, i
    cdef dlm_row row
    cdef dlm_term term
    cdef dlm_column column
    cdef dlm_constraint own
    cdef dlm_entry entry
    cdef double lower, upper, switch
    cdef int side
    for index in range(1, source.variables + 1):
        if dlm_kind_of(model, index) == DLM_BOOLEAN:
            columns.add(0, 1, True)
            continue
        column = model.columns[index]
        lower = real_bound(column.lower, column.kind, -INFINITY)
        columns.add(lower, real_bound(column.upper, column.kind, INFINITY), column.kind != DLM_REAL)
    for index in range(source.clauses):
        for i in range(dlm_clause_size(source, index)):
            terms.add(index, dlm_to_dimacs(dlm_clause_begin(source, index)[i]), 1)
        limits.add(1, INFINITY, True)
    for row in source.rows.items[:source.rows.count]:
        for term in source.rows.terms[row.start:row.start + row.size]:
            terms.add(limits.size // 3, dlm_to_dimacs(term.literal), term.coefficient)
        limits.add(row.least, <double>row.most if row.most < row.total else INFINITY, True)
    for own in model.constraints[:model.constraint_count]:
        lower, upper = real_limit(own.lower, own.is_exact), real_limit(own.upper, own.is_exact)
        switch = 0
        if own.demand == DLM_DIFFERS:
            columns.add(0, 1, True)
            lower, upper, switch = upper + 1, lower - 1, columns.size // 3
        for side in range(2 if own.conditions or switch else 1):
            index = limits.size // 3
            if not (own.conditions or switch):
                limits.add(lower, upper, own.is_exact)
            elif (upper == INFINITY if side else lower == -INFINITY):
                continue
            else:
                limits.add(-INFINITY if side else lower, upper if side else INFINITY, own.is_exact)
            if switch:
                conditions.add(index, -switch if side else switch, 0)
            for entry in model.entries[own.start:own.start + own.conditions]:
                conditions.add(index, dlm_to_dimacs(entry.literal), 0)
            for entry in (model.entries + own.start + own.conditions)[:own.size]:
                value = <double>entry.coefficient.whole if own.is_exact else entry.coefficient.real
                terms.add(index, dlm_to_dimacs(entry.literal), value)
    return limits.content(), terms.content(), conditions.content(), columns.content()
