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
    c_bool dlm_rows_hold(const dlm_rows *rows, const dlm_value *values)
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
include "pickling.pxi"


cdef class Formula:
    """Formula(clauses=(), variables=0, weighted=False, *, decimals=0)
--

A problem: hard and soft clauses, hard and soft linear constraints, and an objective.

    A variable is a positive integer, and a literal is a variable or its negation, as in DIMACS.
    Repeated literals are dropped, and of a clause that holds a literal and its negation only those
    two are kept. A change that raises :class:`InputError` leaves the formula as it was.

    Args:
        clauses: Hard clauses: any iterable of iterables of integers, or a two-dimensional integer
            array with a clause in each row. Or another formula, which is copied whole.
        variables: Declares variables that no constraint need use.
        weighted: Makes it a problem with costs even before it has a soft constraint.
        decimals: Integer weights will stand for multiples of ``10**-decimals``.

    Attributes:
        names: Each name's variable, or None if there are no names. It is empty for an OPB file
            whose names are ``x1``, ``x2`` and so on.
        labels: The labels of constraints, by ``("clause", index)``, ``("row", index)`` or
            ``("compound", index)``.
        compounds: The constraints that are soft and no clause, or that have products of literals.
            A soft one keeps its weight in a clause that is always true.
        integers: For an LP or MPS file, each integer variable as a constant and terms.
        offset, maximizes: With an objective, its value is the weight of the false soft clauses plus
            ``offset``, negated if it is maximised. Without one ``offset`` is None.
        top_cost: For a WBO file, the cost that every solution must stay below. Otherwise None.

    >>> formula = Formula([[1, -2], [2, 3, 2]])
    >>> formula.add_clause([-1], weight=5)
    >>> formula
    <Formula: 3 variables, 3 clauses, weighted>
    >>> list(formula), formula.weights()
    ([[1, -2], [2, 3], [-1]], [None, None, 5])
    """

    cdef dlm_formula formula
    cdef int readers  # how many calls are reading `formula` without the GIL
    cdef public object offset, top_cost
    cdef public bint maximizes
    cdef public dict names, labels, integers
    cdef public list compounds
    cdef int integer_decimals  # a weight given as an integer counts in ten to minus this power
    cdef bint warns_of_unit    # that was not the caller's choice, and has not been said yet
    cdef public object visible  # after lowering: how many variables are the user's
    cdef public list excuses    # and the variables that excuse soft rows, each with its rows

    def __cinit__(self):
        self.labels, self.integers, self.compounds = {}, {}, []

    def __init__(self, clauses=(), variables=0, weighted=False, *, decimals=0):
        self.declare(variables)
        if weighted and not self.formula.weighted:
            check(dlm_formula_make_weighted(&self.formula, DLM_HARD))
        if abs(integer_of(decimals, "number of decimals")) > MOST_DECIMALS:
            raise InputError(f"the number of decimals passes the limit of {MOST_DECIMALS}")
        self.formula.decimals = self.integer_decimals = decimals
        self.extend(clauses)

    def __dealloc__(self):
        dlm_formula_release(&self.formula)

    def __repr__(self):
        kind = ", weighted" if self.formula.weighted else ""
        count = self.rows + len(self.compounds)
        rows = f", {count} linear constraints" if count else ""
        return f"<Formula: {self.variables} variables, {len(self)} clauses{rows}{kind}>"

    def __copy__(self):
        cdef Formula copy = Formula.__new__(Formula)
        check(dlm_formula_copy(&copy.formula, &self.formula))
        copy_notes(copy, self)
        return copy

    def __reduce__(self):
        return restore_formula, pickled(self)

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
        """The number of hard linear constraints. They are no part of ``len`` or of iteration."""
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
        if self.rows or self.compounds:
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

    def variable(self, name=None):
        """A new variable. With a name, which is any hashable value, it is kept in ``names``.

        >>> formula = Formula([[1, 2]])
        >>> formula.variable("Ada on Monday"), formula.names
        (3, {'Ada on Monday': 3})
        """
        if name is not None and name in (self.names or ()):
            raise InputError(f"there is already a variable named {shown(name)}")
        self.declare(self.variables + 1)
        if name is not None:
            if self.names is None:
                self.names = {}
            elif not self.names:
                self.names = {f"x{number}": number for number in range(1, self.variables)}
            self.names[name] = self.variables
        return self.variables

    def add_clause(self, clause, weight=None, *, label=None):
        """Append a clause. With a weight it is soft: it may be left false, at that cost.

        A weight is any finite number of 0 or more, and a float counts as it prints. In a formula
        that was made or read with a ``unit`` other than 1, an integer counts in that unit.
        """
        cdef ClauseBatch batch
        if weight is not None and not self.is_stored_weight(weight):
            self.add_scaled(clause, weight)
        else:
            batch = ClauseBatch.__new__(ClauseBatch)
            self.commit(batch, self.take_clause(batch, clause, weight))
        if label is not None:
            self.labels["clause", len(self) - 1] = label
        if self.warns_of_unit and hasattr(weight, "__index__"):
            self.warns_of_unit = False
            warn(
                f"the integer weight {weight} counts in this formula's unit, which is "
                f"1e{-self.integer_decimals}; write it as a float to mean the number itself"
            )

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

    def add_atmost(self, literals, bound, weights=None, *, weight=None, only_if=None, label=None):
        """Have at most ``bound`` of the literals true, or true ones of at most that weight.

        The keywords are those of :meth:`add_linear`.
        """
        terms = list(weighted_terms(literals, weights))
        add_constraint(self, terms, None, bound, weight, only_if, label)

    def add_atleast(self, literals, bound, weights=None, *, weight=None, only_if=None, label=None):
        """Have at least ``bound`` of the literals true, or true ones of at least that weight.

        The keywords are those of :meth:`add_linear`.
        """
        terms = list(weighted_terms(literals, weights))
        add_constraint(self, terms, bound, None, weight, only_if, label)

    def add_linear(self, terms, lower=None, upper=None, *, weight=None, only_if=None, label=None):
        """Have a sum between two bounds, where None or an infinity is no bound.

        Numbers may be any finite ones, and a float counts as it prints. Nothing is rounded.

        Args:
            terms: Pairs ``(coefficient, literal)``, or a mapping from literals or names to
                coefficients. A tuple of literals is their product. A vector has the coefficient of
                variable ``j + 1`` at index ``j``. A matrix adds a constraint for each such row, and
                then each bound may be a vector too.
            weight: Makes the constraint soft: breaking it costs this much, by however far.
            only_if: A literal, or several. The constraint applies only where all are true.
            label: What :func:`dlmsat.explain` and ``Result.given_up_labels`` call it.

        >>> formula = Formula()
        >>> formula.add_linear([(0.4, 1), (-0.2, 2), (0.6, -3)], lower=0.4)
        >>> formula.linear_constraints()
        [([(2, 1), (1, -2), (3, -3)], 3, 6)]
        """
        if lower is None and upper is None:
            raise InputError("a linear constraint needs a lower bound, an upper bound or both")
        if is_matrix(terms):
            add_matrix(self, terms, lower, upper, weight, only_if, label)
        else:
            add_constraint(self, pairs_in(self, terms), lower, upper, weight, only_if, label)

    def set_objective(self, terms, *, maximize=False, constant=0):
        """Minimise or maximise a sum, whose terms are as in :meth:`add_linear`.

        A square matrix Q stands for the sum of ``Q[i, j]`` times variables ``i + 1`` and ``j + 1``.
        The objective is stored as soft clauses and ``offset``, without new variables.
        """
        add_objective(self, pairs_in(self, terms), maximize, constant)

    def write(self, path):
        """Write the formula in the format that the suffix names, or raise :class:`InputError`.

        The suffixes are ``.cnf``, ``.wcnf``, ``.knf``, ``.cnf+``, ``.wcnf+``, ``.opb`` and ``.wbo``,
        and ``.gz``, ``.xz`` and the like compress. The file reads back as the same problem.
        """
        from dlmsat.sat.formats.writing import write

        write(self, path)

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
        if feasible and (self.compounds or self.top_cost is not None):
            from dlmsat.sat.modelling.compounds import cost_with_compounds

            return cost_with_compounds(self, values, cost)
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
        if self.rows or self.compounds or self.top_cost is not None:
            raise InputError("the formula has linear constraints, which DIMACS cannot state; see write()")
        if self.offset or self.maximizes:
            warn("DIMACS cannot state the objective's constant or sense, so its costs will differ")
        try:
            check(dlm_write_clauses(&text, &self.formula, span.start, span.stop, top))
            return PyBytes_FromStringAndSize(text.bytes, text.size)
        finally:
            free(text.bytes)

    cdef bint is_stored_weight(self, weight) except -1:
        """Whether it is an integer in the present unit. So is a bool, which is then refused."""
        return hasattr(weight, "__index__") and self.integer_decimals == self.formula.decimals

    cdef uint64_t take_clause(self, ClauseBatch batch, clause, weight) except? 0:
        """Check the clause into the batch, and give its weight as it is to be stored."""
        cdef uint64_t stored = DLM_HARD
        try:
            if weight is not None:
                stored = natural_of(weight, "weight", DLM_MAX_WEIGHT)
                if stored > DLM_MAX_TOTAL_WEIGHT - self.formula.total_weight:
                    raise InputError(f"the weights add up to more than {DLM_MAX_TOTAL_WEIGHT}")
            batch.take_clause(clause)
        except InputError as error:
            raise InputError(f"clause {len(self) + 1}: {error}") from None
        return stored

    cdef int add_scaled(self, clause, weight) except -1:
        from dlmsat.sat.costs import add_soft

        if self.integer_decimals and hasattr(weight, "__index__"):
            from decimal import Decimal

            weight = Decimal(f"{integer_of(weight, 'weight')}e{-self.integer_decimals}")
        add_soft(self, clause, weight)
        return 0

    cdef int require_no_readers(self) except -1:
        if self.readers:
            raise RuntimeError("the formula cannot change while it is being solved")
        return 0

    cdef int require_no_rows(self) except -1:
        """For the parts that see clauses alone, so that none of them can overlook a row."""
        if self.formula.rows.count or self.compounds:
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


def extent_of(Formula formula not None):
    """Its numbers of variables, clauses and rows. A formula only grows, so these show any change."""
    return formula.formula.variables, formula.formula.clauses, formula.formula.rows.count


def count_integers_in_unit(Formula formula not None):
    """For a formula that has just been read: integer weights will count in the unit that it has."""
    formula.integer_decimals = formula.formula.decimals
    formula.warns_of_unit = formula.formula.decimals != 0


def make_soft(Formula formula not None):
    """Give every clause of a plain formula the weight 1. A weighted one stays as it is.

    The clauses of an OPB file are linear constraints, and like all of those they stay hard. So do
    the clauses of a formula with names.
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
