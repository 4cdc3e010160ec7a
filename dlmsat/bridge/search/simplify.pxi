from dlmsat.common.errors import UsageError

cdef extern from "presolve/simplify.h" nogil:
    ctypedef enum dlm_simplify_level:
        DLM_LEVEL_UNITS, DLM_LEVEL_ELIMINATE
    ctypedef struct dlm_simplify_counts:
        uint64_t units, pure, equivalent, failed, lifted, eliminated
        uint64_t tautologies, subsumed, strengthened
        uint64_t hardened, dominated, folded, components
    ctypedef struct dlm_words:
        size_t size
    ctypedef struct dlm_simplification:
        c_bool changed
        c_bool unsatisfiable
        dlm_simplify_counts counts
        uint32_t original_variables
        dlm_words kept
        char *proof
        size_t proof_size
    dlm_status dlm_simplify(const dlm_formula *original, dlm_simplify_level level,
                            c_bool with_proof, dlm_budget *budget, dlm_simplification *result,
                            dlm_formula *output)
    dlm_status dlm_reduce(const dlm_formula *original, uint64_t known_cost, dlm_budget *budget,
                          dlm_simplification *result, dlm_formula *output)
    void dlm_simplification_release(dlm_simplification *result)
    void dlm_simplification_restore(const dlm_simplification *result, const dlm_value *reduced,
                                    dlm_value *full)
    void dlm_simplification_project(const dlm_simplification *result, dlm_value *full,
                                    dlm_value *reduced)


cdef const dlm_value *assignment_of(bytes values, size_t variables) except NULL:
    if <size_t>len(values) != variables + 1:
        raise UsageError(
            f"an assignment of {variables} variables has {variables + 1} bytes, not {len(values)}"
        )
    return <const dlm_value *>PyBytes_AS_STRING(values)


cdef class Simplification:
    """A smaller formula that is satisfiable exactly if `original` is, and the way back.

    A model of a weighted formula has the same cost on either side. The rules see only the hard
    clauses; linear constraints are restated over the variables that remain.

    Level 1 propagates units; 2 adds pure, equivalent and failed literals and subsumption; 3 adds
    variable elimination. If nothing changes, `formula` is `original` itself. Raises `Stopped` if
    the budget ends first.

    >>> simplified = Simplification(Formula([[1], [-1, 2, 3]]), Budget(), 1)
    >>> list(simplified.formula)
    [[1, 2]]
    >>> list(simplified.restore(bytes([0, 0, 1])))
    [0, 1, 0, 1]
    """

    cdef dlm_simplification result
    cdef uint64_t work
    cdef readonly Formula formula

    def __init__(self, Formula original not None, Budget budget not None, int level,
                 bint proof=False):
        if not DLM_LEVEL_UNITS <= level <= DLM_LEVEL_ELIMINATE:
            raise UsageError(f"the level of simplification must be 1, 2 or 3, not {level}")
        if proof:
            original.require_no_rows()
        cdef Formula output = Formula()
        cdef dlm_budget allowance = budget.open(DLM_UNLIMITED)
        cdef dlm_status status
        original.readers += 1
        with nogil:
            status = dlm_simplify(&original.formula, <dlm_simplify_level>level, proof, &allowance,
                                  &self.result, &output.formula)
        original.readers -= 1
        self.conclude(status, allowance.spent, original, output)

    cdef conclude(self, dlm_status status, uint64_t work, Formula original, Formula output):
        check(status)
        self.work = work
        self.formula = output if self.result.changed else original

    def __dealloc__(self):
        dlm_simplification_release(&self.result)

    @property
    def unsatisfiable(self):
        """Whether the formula was refuted; `formula` is then the empty clause alone."""
        return self.result.unsatisfiable

    @property
    def paid(self):
        """The weight of the soft clauses that have become empty."""
        cdef const dlm_formula *formula = &self.formula.formula
        cdef uint64_t paid = 0
        cdef uint32_t clause
        for clause in range(formula.clauses):
            weight = dlm_clause_weight(formula, clause)
            if not dlm_clause_size(formula, clause) and weight != DLM_HARD:
                paid += weight
        return paid

    @property
    def statistics(self):
        """How often each rule applied, and the `work` that it all took."""
        cdef dict counts = self.result.counts
        return {**counts, "work": self.work}

    @property
    def proof(self):
        """The derived clauses as text DRAT, if asked for. A refutation ends in the empty clause."""
        return PyBytes_FromStringAndSize(self.result.proof, self.result.proof_size)

    cdef size_t remaining_variables(self) noexcept:
        return self.result.kept.size if self.result.changed else self.result.original_variables

    def restore(self, bytes values not None):
        """Extend a model of `formula` to a model of the original."""
        cdef const dlm_value *reduced = assignment_of(values, self.remaining_variables())
        if not self.result.changed:
            return values
        full = PyBytes_FromStringAndSize(NULL, self.result.original_variables + 1)
        dlm_simplification_restore(&self.result, reduced, <dlm_value *>PyBytes_AS_STRING(full))
        return full

    def project(self, bytes values not None):
        """Turn a model of the original into a model of `formula` that costs no more."""
        assignment_of(values, self.result.original_variables)
        if not self.result.changed:
            return values
        cdef bytearray scratch = bytearray(values)
        cdef dlm_value *full = scratch
        reduced = PyBytes_FromStringAndSize(NULL, self.result.kept.size + 1)
        dlm_simplification_project(&self.result, full, <dlm_value *>PyBytes_AS_STRING(reduced))
        return reduced


cdef class Reduction(Simplification):
    """A smaller weighted formula with the same least cost. It may lack some of the best models.

    Some model must cost at most ``known_cost``, if that is given.

    >>> cover = Formula([[1, 2], [2, 3]])
    >>> for variable in 1, 2, 3:
    ...     cover.add_clause([-variable], 5)
    >>> reduction = Reduction(cover, Budget())
    >>> reduction.formula.variables, reduction.paid, list(reduction.restore(bytes(1)))
    (0, 5, [0, 0, 1, 0])
    """

    def __init__(self, Formula original not None, Budget budget not None,
                 uint64_t known_cost=DLM_HARD):
        original.require_no_rows()
        if not original.weighted:
            raise UsageError("only a weighted formula can be reduced")
        cdef Formula output = Formula()
        cdef dlm_budget allowance = budget.open(DLM_UNLIMITED)
        cdef dlm_status status
        original.readers += 1
        with nogil:
            status = dlm_reduce(&original.formula, known_cost, &allowance, &self.result,
                                &output.formula)
        original.readers -= 1
        self.conclude(status, allowance.spent, original, output)


def count_heavier(Formula formula not None, uint64_t cost):
    """How many soft clauses weigh more than this."""
    cdef uint32_t clause, count = 0
    for clause in range(formula.formula.clauses):
        count += cost < dlm_clause_weight(&formula.formula, clause) < DLM_HARD
    return count
