cdef extern from "model/numbering.h" nogil:
    ctypedef struct dlm_numbering:
        const dlm_formula *given
        dlm_formula *copy
        uint32_t clauses, variables, used_count
    void dlm_numbering_release(dlm_numbering *numbering)
    dlm_status dlm_numbering_update(dlm_numbering *numbering, dlm_budget *budget)
    dlm_status dlm_numbering_translate(dlm_numbering *numbering, dlm_lit *literal, c_bool uses)
    void dlm_numbering_restore(const dlm_numbering *, const dlm_value *values, dlm_value *given)
    uint32_t dlm_original_of(const dlm_numbering *numbering, uint32_t variable)

cdef extern from "model/checker.h" nogil:
    ctypedef struct dlm_checker:
        const dlm_formula *formula
        uint64_t unavoidable
    void dlm_checker_release(dlm_checker *checker)
    dlm_status dlm_checker_update(dlm_checker *checker)
    c_bool dlm_checker_evaluate(dlm_checker *checker, const dlm_value *values, uint64_t *cost)

cdef enum:
    HARMLESS_GAPS = 4096  # unused variables that are not worth a copy of the formula
    FEW_CLAUSES = 1000  # taken in without a look at the budget


@cython.final
cdef class Numbering:
    """The ``given`` formula, the ``formula`` that engines work on, and the way between them.

    They are one object unless ``compact``. On the way back, every model is checked.

    >>> numbering = Numbering(Formula([[-9, 4]]), compact=True)
    >>> numbering.update(Budget())
    True
    >>> list(numbering.formula), numbering.inward([4]), numbering.outward([-1])
    ([[-1, 2]], [2], [-9])
    """

    cdef dlm_numbering numbering
    cdef dlm_checker checker
    cdef readonly Formula given, formula
    cdef readonly bint compact

    def __cinit__(self, Formula given not None, bint compact=False):
        self.given = self.formula = given
        self.numbering.given = self.checker.formula = &given.formula
        self.compact = compact
        if compact:
            self.formula = Formula(weighted=given.weighted)
            self.numbering.copy = &self.formula.formula

    def __dealloc__(self):
        dlm_numbering_release(&self.numbering)
        dlm_checker_release(&self.checker)

    def update(self, Budget budget not None, bint keep_gaps=False):
        """Take in what ``given`` has gained. False means that it calls for a compact numbering."""
        cdef const dlm_formula *given = self.numbering.given
        cdef int64_t excess = 0 if self.compact or keep_gaps else given.variables
        excess -= HARMLESS_GAPS
        if not is_plain(self.given):  # its values are not bytes, and have their own check
            return True
        if excess > 2 * (<int64_t>dlm_literal_count(given) + given.rows.term_count):
            return False
        self.formula.require_no_readers()
        cdef dlm_budget allowance = dlm_budget_of(DLM_UNLIMITED)
        if given.clauses - self.numbering.clauses > FEW_CLAUSES or given.rows.count > FEW_CLAUSES:
            allowance = budget.open(DLM_UNLIMITED)
        check(dlm_numbering_update(&self.numbering, &allowance))
        check(dlm_checker_update(&self.checker))
        return excess <= 2 * <int64_t>self.numbering.used_count

    @property
    def unavoidable_cost(self):
        """The weight of the empty soft clauses."""
        return self.checker.unavoidable

    def inward(self, literals, bint uses=False):
        """Given literals as the engines number them. ``uses`` counts them as being in a clause."""
        cdef dlm_lit literal
        cdef list translated = []
        for number in literals:
            literal = checked_literal(number)
            if not self.compact and dlm_var_of(literal) > self.numbering.variables:
                raise InputError(f"the literal {number} is beyond the formula's variables")
            check(dlm_numbering_translate(&self.numbering, &literal, uses))
            translated.append(dlm_to_dimacs(literal))
        return translated

    def outward(self, literals):
        """The engines' literals as given. New variables come after all given ones."""
        cdef int64_t literal, variable, last = self.numbering.variables
        cdef list translated = []
        for literal in literals:
            variable = abs(literal)
            if variable > last:
                variable += self.given.formula.variables - last
            elif variable:
                variable = dlm_original_of(&self.numbering, variable)
            translated.append(variable if literal > 0 else -variable)
        return translated

    def project(self, bytes given not None):
        """Given values as the engines number them. Those that are missing are false."""
        cdef uint32_t variable, original
        cdef bytearray values = bytearray(self.numbering.variables + 1)
        for variable in range(1, self.numbering.variables + 1):
            original = dlm_original_of(&self.numbering, variable)
            values[variable] = given[original] if original < len(given) else 0
        return bytes(values)

    def checked(self, bytes values not None, list assumptions not None):
        """An engine's values as given, and their cost; None if a constraint or assumption is false.

        Variables that are in no clause and no assumption come out false, and so does the excuse of
        a soft row that holds without it.
        """
        cdef const dlm_value *inner = checked_values(values, self.numbering.variables)
        cdef bytes given = bytes(self.given.formula.variables + 1)
        cdef dlm_value *outer = <dlm_value *>PyBytes_AS_STRING(given)
        cdef uint64_t cost
        cdef int32_t literal
        dlm_numbering_restore(&self.numbering, inner, outer)
        for literal in assumptions:
            if abs(literal) >= len(values) or inner[abs(literal)] != (literal > 0):
                return None
            outer[dlm_original_of(&self.numbering, abs(literal))] = literal > 0
        if self.given.source is not None:
            if (given := tightened(self.given, given)) is None:
                return None
            outer = <dlm_value *>PyBytes_AS_STRING(given)
        return (given, cost) if dlm_checker_evaluate(&self.checker, outer, &cost) else None
