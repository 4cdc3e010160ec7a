cdef extern from "sat/formula/formula.h" nogil:
    const uint32_t DLM_MAX_VARIABLES, DLM_MAX_CLAUSES, DLM_MAX_LITERALS
    const uint64_t DLM_MAX_WEIGHT, DLM_MAX_TOTAL_WEIGHT, DLM_HARD
    ctypedef uint32_t dlm_lit
    ctypedef uint8_t dlm_value
    ctypedef struct dlm_remainder:
        uint64_t digits
        int exponent
        uint32_t clause
    ctypedef struct dlm_term:
        int64_t coefficient
        dlm_lit literal
    ctypedef struct dlm_row:
        int64_t least, most, total
        uint32_t start, size
    ctypedef struct dlm_rows:
        dlm_row *items
        dlm_term *terms
        uint32_t count, term_count
    ctypedef struct dlm_formula:
        dlm_rows rows
        uint32_t variables
        uint32_t clauses
        c_bool weighted
        uint64_t total_weight
        int decimals
        dlm_remainder *remainders
        size_t remainder_count
        size_t remainders_capacity
    dlm_lit dlm_from_dimacs(int32_t number)
    int32_t dlm_to_dimacs(dlm_lit literal)
    uint32_t dlm_var_of(dlm_lit literal)
    c_bool dlm_is_negated(dlm_lit literal)
    void dlm_formula_release(dlm_formula *formula)
    dlm_status dlm_formula_copy(dlm_formula *copy, const dlm_formula *formula)
    dlm_status dlm_formula_add_all(dlm_formula *, const dlm_lit *, size_t length, uint64_t weight)
    dlm_status dlm_formula_make_weighted(dlm_formula *formula, uint64_t weight)
    c_bool dlm_formula_evaluate(const dlm_formula *formula, const dlm_value *, uint64_t *cost)
    c_bool dlm_clause_holds(const dlm_formula *formula, uint32_t clause, const dlm_value *values)
    const dlm_lit *dlm_clause_begin(const dlm_formula *formula, uint32_t clause)
    uint32_t dlm_clause_size(const dlm_formula *formula, uint32_t clause)
    uint64_t dlm_clause_weight(const dlm_formula *formula, uint32_t clause)
    uint32_t dlm_literal_count(const dlm_formula *formula)

cdef extern from "sat/formats/writer.h" nogil:
    ctypedef struct dlm_text:
        char *bytes
        size_t size
        size_t capacity
    dlm_status dlm_write_clauses(dlm_text *, const dlm_formula *, uint32_t, uint32_t, uint64_t top)
    dlm_status dlm_write_model(dlm_text *text, const dlm_value *values, uint32_t variables)

MAX_VARIABLES = DLM_MAX_VARIABLES
cdef int MOST_DECIMALS = 10**9

include "literals.pxi"
include "joining.pxi"


cdef class Formula:
    """Clauses in the order given, each a list of non-zero integers as in DIMACS.

    ``clauses`` is any iterable of iterables of integers, or a two-dimensional integer array with
    a clause in each row, or another formula to copy. ``variables`` declares variables that no clause need use. A ``weighted``
    formula is a MAX-SAT problem, whose integer weights stand for multiples of ``10**-decimals``.

    Repeated literals are dropped, and of a clause that holds a literal and its negation only those
    two are kept. A change that raises :class:`InputError` leaves the formula as it was.

    Hard linear constraints stand beside the clauses: see :meth:`add_linear`.

    Attributes:
        offset, maximizes: With a linear objective, its value is the weight of the false soft
            clauses plus ``offset``, negated if it is maximised. Without one ``offset`` is None.
        names: For an OPB file, each name's variable; empty if the names are ``x1``, ``x2`` and so
            on. Otherwise None.

    >>> formula = Formula([[1, -2], [2, 3, 2]])
    >>> formula.add_clause([-1], weight=5)
    >>> formula
    <Formula: 3 variables, 3 clauses, weighted>
    >>> list(formula), formula.weights()
    ([[1, -2], [2, 3], [-1]], [None, None, 5])
    """

    cdef dlm_formula formula
    cdef int readers  # how many calls are reading `formula` without the GIL
    cdef readonly object offset
    cdef readonly bint maximizes
    cdef readonly dict names

    def __init__(self, clauses=(), variables=0, weighted=False, *, decimals=0):
        self.declare(variables)
        if weighted and not self.formula.weighted:
            check(dlm_formula_make_weighted(&self.formula, DLM_HARD))
        if abs(integer_of(decimals, "number of decimals")) > MOST_DECIMALS:
            raise InputError(f"the number of decimals passes the limit of {MOST_DECIMALS}")
        self.formula.decimals = decimals
        self.extend(clauses)

    def __dealloc__(self):
        dlm_formula_release(&self.formula)

    def __repr__(self):
        kind = ", weighted" if self.formula.weighted else ""
        rows = f", {self.rows} linear constraints" if self.rows else ""
        return f"<Formula: {self.variables} variables, {len(self)} clauses{rows}{kind}>"

    def __copy__(self):
        cdef Formula copy = Formula.__new__(Formula)
        check(dlm_formula_copy(&copy.formula, &self.formula))
        copy.offset, copy.maximizes, copy.names = self.offset, self.maximizes, self.names
        return copy

    def __reduce__(self):
        settings = (self.variables, self.weighted, self.decimals, self.remainders())
        linear = (self.linear_constraints(), self.offset, self.maximizes, self.names)
        return restore_formula, (self.clauses(), self.weights(), *settings, linear)

    @property
    def variables(self):
        """The largest variable that is used or declared."""
        return self.formula.variables

    @property
    def literals(self):
        """The sum of the lengths of the clauses and the linear constraints."""
        return dlm_literal_count(&self.formula) + self.formula.rows.term_count

    @property
    def rows(self):
        """The number of linear constraints. They are no part of ``len`` or of iteration."""
        return self.formula.rows.count

    @property
    def weighted(self):
        """Whether this is a MAX-SAT problem."""
        return self.formula.weighted

    @property
    def decimals(self):
        """Weights and costs are those of the input times ten to this power, which may be < 0."""
        return self.formula.decimals

    @property
    def unit(self):
        """What a weight of 1 stands for. It changes when the weights are restated."""
        if not self.formula.decimals:
            return 1
        from decimal import Decimal

        return Decimal(f"1e{-self.formula.decimals}")

    @property
    def rounded(self):
        """Whether some weight of the input is no multiple of the unit, and was rounded down."""
        return self.formula.remainder_count > 0

    @property
    def total_weight(self):
        """The sum of the soft clauses' weights."""
        return self.formula.total_weight

    def __len__(self):
        return self.formula.clauses

    def __iter__(self):
        cdef uint32_t clause = 0
        if self.rows:
            warn(
                "iterating over a Formula gives its clauses without its linear constraints; "
                "pass the Formula itself, or call clauses() and linear_constraints()"
            )
        while clause < self.formula.clauses:
            yield self.clause_at(clause)
            clause += 1

    def declare(self, variables):
        """Have at least this many variables."""
        cdef uint32_t count = natural_of(variables, "number of variables", DLM_MAX_VARIABLES)
        self.require_no_readers()
        self.formula.variables = max(self.formula.variables, count)

    def add_clause(self, clause, weight=None):
        """Append a hard clause, or with a weight a soft one, which makes the formula weighted."""
        cdef ClauseBatch batch = ClauseBatch.__new__(ClauseBatch)
        cdef uint64_t stored = DLM_HARD
        try:
            if weight is not None:
                stored = natural_of(weight, "weight", DLM_MAX_WEIGHT)
                if stored > DLM_MAX_TOTAL_WEIGHT - self.formula.total_weight:
                    raise InputError(f"the weights add up to more than {DLM_MAX_TOTAL_WEIGHT}")
            batch.take_clause(clause)
        except InputError as error:
            raise InputError(f"clause {len(self) + 1}: {error}") from None
        self.commit(batch, stored)

    def extend(self, clauses):
        """Append hard clauses, or all of another formula: its soft clauses stay soft.

        Variables are matched by number. An error counts the clauses on from this formula's own.
        """
        cdef ClauseBatch batch = ClauseBatch.__new__(ClauseBatch)
        if isinstance(clauses, Formula):
            append_formula(self, self.__copy__() if clauses is self else clauses)
            return
        try:
            batch.take_clauses(clauses)
        except InputError as error:
            raise InputError(f"clause {len(self) + batch.clauses + 1}: {error}") from None
        self.commit(batch, DLM_HARD)

    def add_atmost(self, literals, bound, weights=None):
        """Have at most ``bound`` of the literals true, or true ones of at most that weight."""
        add_row(self, weighted_terms(literals, weights), None, bound)

    def add_atleast(self, literals, bound, weights=None):
        """Have at least ``bound`` of the literals true, or true ones of at least that weight."""
        add_row(self, weighted_terms(literals, weights), bound, None)

    def add_linear(self, terms, lower=None, upper=None):
        """Have a sum between two bounds, where None or an infinity is no bound.

        ``terms`` is pairs ``(coefficient, literal)``, or a mapping from literals to coefficients.
        A SciPy sparse matrix or a two-dimensional array adds a constraint for each row, with
        variable ``j + 1`` in column ``j``, and then each bound may be one number or one a row.

        >>> formula = Formula()
        >>> formula.add_linear([(4, 1), (-2, 2), (6, -3)], lower=4)
        >>> formula.linear_constraints()
        [([(2, 1), (1, -2), (3, -3)], 3, 6)]
        """
        if lower is None and upper is None:
            raise InputError("a linear constraint needs a lower bound, an upper bound or both")
        if len(getattr(terms, "shape", ())) == 2 and hasattr(terms, "dtype"):
            add_matrix(self, terms, lower, upper)
        else:
            add_row(self, terms, lower, upper)

    def set_objective(self, terms, *, maximize=False):
        """Minimise or maximise a sum of terms. It is stored as soft unit clauses and ``offset``."""
        add_objective(self, terms, maximize)

    def linear_constraints(self, start=0, stop=None):
        """The linear constraints as they are stored, each ``(terms, lower, upper)``.

        Coefficients are positive, and variables distinct. ``start`` and ``stop`` are as in a slice.
        """
        return [row_at(&self.formula.rows, row) for row in range(self.rows)[start:stop]]

    def clauses(self, start=0, stop=None):
        """The clauses from ``start`` up to ``stop``, which count as in a slice."""
        cdef uint32_t clause, first, last
        first, last, _ = slice(start, stop).indices(self.formula.clauses)
        return [self.clause_at(clause) for clause in range(first, last)]

    def weights(self, start=0, stop=None):
        """The weights of ``clauses(start, stop)``, with None for a hard clause."""
        return [self.weight_at(clause) for clause in range(len(self))[start:stop]]

    def remainders(self):
        """What rounding cut off, as ``(index, digits, exponent)`` in no order.

        Each adds ``digits * 10**exponent`` to the weight of the clause at that index.
        """
        return [
            (part.clause, part.digits, part.exponent)
            for part in self.formula.remainders[:self.formula.remainder_count]
        ]

    def evaluate(self, bytes values not None):
        """The weight of the false soft clauses, or None if a hard constraint is false.

        ``values`` has a 0 or 1 at the index of each variable, so its first item is unused.

        >>> Formula([[1, 2], [-1]]).evaluate(bytes([0, 0, 1]))
        0
        """
        cdef const dlm_value *assignment = checked_values(values, self.formula.variables)
        cdef uint64_t cost
        cdef bint feasible
        self.readers += 1
        with nogil:
            feasible = dlm_formula_evaluate(&self.formula, assignment, &cost)
        self.readers -= 1
        return cost if feasible else None

    def false_clauses(self, bytes values not None):
        """The indices of the clauses that ``values``, as in :meth:`evaluate`, leaves false."""
        cdef const dlm_value *assignment = checked_values(values, self.formula.variables)
        cdef uint32_t clause
        return [
            clause
            for clause in range(self.formula.clauses)
            if not dlm_clause_holds(&self.formula, clause, assignment)
        ]

    def to_dimacs(self, start=0, stop=None, uint64_t top=0):
        """The lines of ``clauses(start, stop)``, without a header.

        Those of a weighted formula begin with the weight: for a hard clause ``top``, or else ``h``.
        DIMACS cannot state linear constraints, so a formula that has some raises InputError.

        >>> Formula([[1, -2]], weighted=True).to_dimacs().decode().strip()
        'h 1 -2 0'
        """
        cdef dlm_text text = dlm_text(NULL, 0, 0)
        span = range(len(self))[start:stop]
        if self.rows:
            raise InputError("the formula has linear constraints, which DIMACS cannot state")
        if self.offset or self.maximizes:
            warn("DIMACS cannot state the objective's constant or sense, so its costs will differ")
        try:
            check(dlm_write_clauses(&text, &self.formula, span.start, span.stop, top))
            return PyBytes_FromStringAndSize(text.bytes, text.size)
        finally:
            free(text.bytes)

    cdef int require_no_readers(self) except -1:
        if self.readers:
            raise RuntimeError("the formula cannot change while it is being solved")
        return 0

    cdef int require_no_rows(self) except -1:
        """For the parts that see clauses alone, so that none of them can overlook a row."""
        if self.formula.rows.count:
            raise RuntimeError("internal error: a part for clauses was given linear constraints")
        return 0

    cdef int commit(self, ClauseBatch batch, uint64_t weight) except -1:
        self.require_no_readers()
        return check_added(dlm_formula_add_all(&self.formula, batch.stream, batch.length, weight))

    cdef list clause_at(self, uint32_t clause):
        cdef uint32_t i, size = dlm_clause_size(&self.formula, clause)
        return [number_of(dlm_clause_begin(&self.formula, clause)[i]) for i in range(size)]

    cdef object weight_at(self, uint32_t clause):
        cdef uint64_t weight = dlm_clause_weight(&self.formula, clause)
        return None if weight == DLM_HARD else weight


cdef int warn(str message) except -1:
    import warnings

    warnings.warn(message, InputWarning)  # Cython has no frames, so this names the caller
    return 0


cdef int check_added(dlm_status status) except -1:
    if status == DLM_TOO_LARGE:
        raise InputError(
            f"a formula holds at most {DLM_MAX_CLAUSES} clauses and {DLM_MAX_LITERALS} literals"
        )
    return check(status)


def restore_formula(clauses, weights, variables, weighted, decimals, remainders=(), linear=None):
    """Undo pickling. Stored pickles name this function."""
    cdef Formula formula = Formula((), variables, weighted, decimals=decimals)
    cdef dlm_formula *stored = &formula.formula
    for clause, weight in zip(clauses, weights, strict=True):
        formula.add_clause(clause, weight)
    if remainders:
        check(dlm_grow_array(
            &stored.remainders, &stored.remainders_capacity, len(remainders), sizeof(dlm_remainder)
        ))
    for index, digits, exponent in remainders:
        index = natural_of(index, "index of a clause", len(formula) - 1)
        stored.remainders[stored.remainder_count] = dlm_remainder(digits, exponent, index)
        stored.remainder_count += 1
    if linear:
        rows, formula.offset, formula.maximizes, formula.names = linear
        for row in rows:
            formula.add_linear(*row)
    return formula


def make_soft(Formula formula not None):
    """Give every clause of a plain formula the weight 1. A weighted one stays as it is.

    The clauses of an OPB file are linear constraints, and like all of those they stay hard.
    """
    if not formula.formula.weighted:
        formula.require_no_readers()
        check(dlm_formula_make_weighted(&formula.formula, 1 if formula.names is None else DLM_HARD))


cdef const dlm_value *checked_values(bytes values, Py_ssize_t variables) except NULL:
    cdef const dlm_value *assignment = <const dlm_value *>PyBytes_AS_STRING(values)
    cdef Py_ssize_t variable
    cdef dlm_value bits = 0
    if len(values) <= variables:
        raise InputError(f"{variables} variables take {variables + 1} values, not {len(values)}")
    for variable in range(1, variables + 1):
        bits |= assignment[variable]
    if bits > 1:
        raise InputError("a variable's value must be 0 or 1")
    return assignment


def model_of(bytes values not None):
    """The signed literals that ``values`` makes true."""
    cdef const char *assignment = values
    cdef Py_ssize_t variable
    return [number_of(2 * variable + (not assignment[variable])) for variable in range(1, len(values))]


def values_of(literals, variables):
    """The values that make ``literals`` true, the last one winning, and other variables false."""
    cdef uint32_t count = natural_of(variables, "number of variables", DLM_MAX_VARIABLES)
    cdef bytearray values = bytearray(count + 1)
    cdef dlm_lit literal
    for number in iterator_over(literals, "literals"):
        literal = checked_literal(number)
        if dlm_var_of(literal) > count:
            raise InputError(f"the literal {number} is beyond the formula's {count} variables")
        values[dlm_var_of(literal)] = 0 if dlm_is_negated(literal) else 1
    return bytes(values)


def format_model(bytes values not None):
    """The ``v`` lines of the SAT Competition, each with its newline."""
    cdef dlm_text text = dlm_text(NULL, 0, 0)
    cdef uint32_t variables = max(len(values) - 1, 0)
    try:
        check(dlm_write_model(&text, checked_values(values, variables), variables))
        return PyBytes_FromStringAndSize(text.bytes, text.size)
    finally:
        free(text.bytes)
