cdef class Formula:
    """Formula(clauses=(), variables=0, weighted=False)
--

A problem: hard and soft clauses, hard and soft linear constraints, and an objective.

    A variable is a positive integer, and a literal is a variable or its negation, as in DIMACS.
    It is true or false, unless :meth:`integer` or :meth:`real` has made it.
    A variable's name may stand wherever a literal may. Repeated literals are dropped, and of a
    clause that holds a literal and its negation only those two are kept. A change that raises
    :class:`InputError` leaves the formula as it was.

    Args:
        clauses: Hard clauses: any iterable of iterables of integers, or a two-dimensional integer
            array with a clause in each row. Or another formula, which is copied whole.
        variables: Declares variables that no constraint need use.
        weighted: Makes it a problem with costs even before it has a soft constraint.

    Attributes:
        names: Each name's variable, or None if there are no names. It is empty for an OPB file
            whose names are ``x1``, ``x2`` and so on.
        labels: The labels of constraints, by ``("clause", index)``, ``("row", index)`` or
            ``("general", index)``.
        offset, maximizes: With an objective, its value is what :meth:`evaluate` gives plus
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
    cdef dlm_model model
    cdef int readers  # how many calls are reading `formula` without the GIL
    cdef public object offset, top_cost
    cdef public bint maximizes
    cdef dict named
    cdef bint has_number_names
    cdef public dict labels
    cdef Formula source  # the formula that it was lowered from, if any

    def __cinit__(self):
        self.labels, self.model.formula = {}, &self.formula

    def __init__(self, clauses=(), variables=0, weighted=False):
        if isinstance(clauses, Formula):
            copy_columns(self, clauses)
        self.declare(variables)
        if weighted and not self.formula.weighted:
            check(dlm_formula_make_weighted(&self.formula, DLM_HARD))
        self.extend(clauses)

    def __dealloc__(self):
        dlm_model_release(&self.model)
        dlm_formula_release(&self.formula)

    def __repr__(self):
        kind = ", weighted" if self.formula.weighted else ""
        count = self.rows + self.model.constraint_count
        rows = f", {count} linear constraints" if count else ""
        return f"<Formula: {self.variables} variables, {len(self)} clauses{rows}{kind}>"

    def __copy__(self):
        cdef Formula copy = Formula.__new__(Formula)
        check(dlm_formula_copy(&copy.formula, &self.formula))
        copy_columns(copy, self)
        append_general(&copy.model, &self.model, 0)
        copy_notes(copy, self)
        return copy

    def __reduce__(self):
        return restore_formula, pickled(self)

    @property
    def names(self):
        return self.named

    @names.setter
    def names(self, dict names):
        self.named, self.has_number_names = names, has_number_among(names)

    @property
    def variables(self):
        """The largest variable that is used or declared."""
        return self.formula.variables

    @property
    def literals(self):
        """The sum of the lengths of the clauses and the linear constraints."""
        terms = self.formula.rows.term_count + self.model.entry_count
        return dlm_literal_count(&self.formula) + terms

    @property
    def rows(self):
        """The number of hard linear constraints over literals, which ``len`` does not count."""
        return self.formula.rows.count

    @property
    def weighted(self):
        """Whether this is a MAX-SAT problem."""
        return self.formula.weighted

    @property
    def total_weight(self):
        """The sum of the soft clauses' weights."""
        return true_weight(self, self.formula.total_weight, None)

    def __len__(self):
        return self.formula.clauses

    def __iter__(self):
        if self.rows or not is_plain(self):
            raise InputError(
                "iterating over this Formula would leave out its linear constraints; "
                "pass the Formula itself, or call clauses(), linear_constraints() and "
                "general_constraints()"
            )
        return self._each_clause()

    def _each_clause(self):
        cdef uint32_t clause = 0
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

        The number that it returns always means this variable, even if it is also another's name.

        >>> formula = Formula([[1, 2]])
        >>> formula.variable("Ada on Monday"), formula.names
        (3, {'Ada on Monday': 3})
        """
        require_new_name(self, name)
        self.declare(self.variables + 1)
        return with_name(self, self.variables, name)

    def integer(self, lower=0, upper=None, name=None):
        """A new integer variable, for use in sums. None or an infinity is no bound.

        >>> formula = Formula()
        >>> formula.integer(0, 0.3 / 0.1, name="crates"), formula.columns()
        (1, {1: Column(kind='integer', lower=0, upper=3)})
        """
        return add_column(self, DLM_INTEGER, lower, upper, name)

    def real(self, lower=0, upper=None, name=None):
        """A new real variable, for use in sums. None or an infinity is no bound."""
        return add_column(self, DLM_REAL, lower, upper, name)

    def add_clause(self, clause, weight=None, *, label=None):
        """Append a clause. With a weight it is soft: it may be left false, at that cost.

        A weight is any finite number of 0 or more, and a float counts as it prints.
        """
        add_one_clause(self, ClauseBatch.for_names_of(self), clause, weight)
        if label is not None:
            self.labels["clause", len(self) - 1] = label

    def extend(self, clauses):
        """Append hard clauses, or all of another formula: its soft clauses stay soft.

        Variables are matched by number. An error counts the clauses on from this formula's own.
        """
        cdef ClauseBatch batch = ClauseBatch.for_names_of(self)
        if isinstance(clauses, Formula):
            require_joinable(self, clauses)
            append_formula(self, self.__copy__() if clauses is self else clauses)
            return
        try:
            batch.take_clauses(clauses)
        except InputError as error:
            raise InputError(f"clause {len(self) + batch.clauses + 1}: {error}") from None
        require_literals(self, batch)
        self.commit(batch, DLM_HARD)

    def add_atmost(
        self, literals, bound, weights=None, *,
        weight=None, unit_weight=None, only_if=None, label=None,
    ):
        """Have at most ``bound`` of the literals true, or true ones of at most that weight.

        The keywords are those of :meth:`add_linear`.
        """
        terms = weighted_terms(self, literals, weights)
        add_one(self, terms, None, bound, (weight, unit_weight, only_if, label))

    def add_atleast(
        self, literals, bound, weights=None, *,
        weight=None, unit_weight=None, only_if=None, label=None,
    ):
        """Have at least ``bound`` of the literals true, or true ones of at least that weight.

        The keywords are those of :meth:`add_linear`.
        """
        terms = weighted_terms(self, literals, weights)
        add_one(self, terms, bound, None, (weight, unit_weight, only_if, label))

    def add_linear(
        self, terms, lower=None, upper=None, *,
        weight=None, unit_weight=None, only_if=None, label=None,
    ):
        """Have a sum between two bounds, where None or an infinity is no bound.

        Numbers may be any finite ones, and a float counts as it prints. The constraint is exact,
        unless it has a real variable or a number that was plainly rounded, such as ``100 / 60``.
        Then it holds if it is missed by at most 1e-6.

        Args:
            terms: Pairs ``(coefficient, literal)``, or a mapping from literals or names to
                coefficients. A tuple of literals is their product. A vector has the coefficient of
                variable ``j + 1`` at index ``j``. A matrix adds a constraint for each such row, and
                then each bound may be a vector too. The labels of a pandas table are names.
            weight: Makes the constraint soft: breaking it costs this much, by however far.
            unit_weight: Makes it soft in another way: each unit by which it is missed costs this.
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
            add_matrix(self, terms, lower, upper, (weight, unit_weight, only_if, label))
        else:
            options = weight, unit_weight, only_if, label
            add_one(self, pairs_in(self, terms), lower, upper, options)

    def set_objective(self, terms, *, maximize=False, constant=0):
        """Minimise or maximise a sum, whose terms are as in :meth:`add_linear`.

        A square matrix Q stands for the sum of ``Q[i, j]`` times variables ``i + 1`` and ``j + 1``.
        Its terms over literals are stored as soft constraints and ``offset``.
        """
        add_objective(self, terms, maximize, constant)

    def stay_near(self, result, weight=1, variables=None):
        """Charge ``weight`` for each variable that differs from its value in an earlier result.

        Variables are matched by name if both have names, and otherwise by number. One that the
        result lacks is free. ``variables`` lists the only ones to charge for.

        >>> import dlmsat
        >>> formula = Formula([[1, 2], [-1, -2], [3, 4], [-3, -4], [1], [3]])
        >>> plan = dlmsat.solve(formula)
        >>> formula = Formula([[1, 2], [-1, -2], [3, 4], [-3, -4], [-1]])
        >>> formula.stay_near(plan, weight=5)
        >>> dlmsat.solve(formula).model, dlmsat.solve(formula).cost
        ([-1, 2, 3, -4], 10)
        """
        from dlmsat.model.changes import charge_for_changes

        charge_for_changes(self, result, weight, variables)

    def write(self, path):
        """Write the formula in the format that the suffix names, or raise :class:`InputError`.

        The suffixes are ``.cnf``, ``.wcnf``, ``.knf``, ``.cnf+``, ``.wcnf+``, ``.opb``, ``.wbo``,
        ``.lp`` and ``.mps``, and ``.gz``, ``.xz`` and the like compress. The file reads back as the
        same problem.
        """
        from dlmsat.formats.writing import write

        write(self, path)

    def linear_constraints(self, start=0, stop=None):
        """The hard linear constraints over literals, each ``(terms, lower, upper)``.

        Coefficients are positive, and variables distinct. ``start`` and ``stop`` are as in a slice.
        """
        return [row_at(&self.formula.rows, row) for row in range(self.rows)[start:stop]]

    def general_constraints(self, start=0, stop=None):
        """All other linear constraints, as named tuples. ``start`` and ``stop`` are as in a slice.

        ``terms`` are pairs of a coefficient and a tuple of factors, and ``lower``, ``upper`` and
        ``only_if`` are as in :meth:`add_linear`. If it ``is_exact``, its numbers have been scaled
        to whole ones. A soft one keeps its weight in the clause with the index ``clause``, which is
        always true. Unless ``scale`` is 0, that weight is paid for each ``scale`` of the miss.

        Its ``demand`` is that the sum is ``"within"`` the bounds, ``"differs"`` from them, or is
        ``"within or zero"``; or with ``"one nonzero"``, that at most one term is not 0.
        """
        span = range(self.model.constraint_count)[start:stop]
        return [constraint_at(&self.model, index) for index in span]

    def columns(self):
        """The ``kind``, ``lower`` and ``upper`` of each integer and real variable, by number."""
        span = range(1, self.model.column_count)
        return {variable: own for variable in span if (own := column_of(self, variable))}

    def clauses(self, start=0, stop=None):
        """The clauses from ``start`` up to ``stop``, which count as in a slice."""
        cdef uint32_t clause, first, last
        first, last, _ = slice(start, stop).indices(self.formula.clauses)
        return [self.clause_at(clause) for clause in range(first, last)]

    def weights(self, start=0, stop=None):
        """The weights of ``clauses(start, stop)``, with None for a hard clause."""
        return true_weights(self, range(len(self))[start:stop])

    def evaluate(self, values):
        """The weight of what a solution breaks and costs, or None if it breaks a hard constraint.

        ``values`` has the value of each variable at its index, so its first item is unused. They
        are bytes, or with integer or real variables any sequence of numbers.

        >>> Formula([[1, 2], [-1]]).evaluate(bytes([0, 0, 1]))
        0
        """
        if self.model.column_count:
            if len(values) <= self.variables:
                raise InputError(f"{self.variables} variables take {self.variables + 1} values")
            values = values_from(self, values)
        weight = weight_of(self, values)
        is_too_high = weight is not None and self.top_cost is not None and weight >= self.top_cost
        return None if is_too_high else weight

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
        DIMACS cannot state linear constraints, nor an objective that has a constant or is
        maximised. A formula with those raises InputError, as does a ``top`` that a weight reaches.

        >>> Formula([[1, -2]], weighted=True).to_dimacs().decode().strip()
        'h 1 -2 0'
        """
        if self.rows or not is_plain(self) or self.top_cost is not None:
            raise InputError("DIMACS cannot state the formula's linear constraints; see write()")
        if self.offset or self.maximizes:
            raise InputError("DIMACS cannot state the objective's constant or sense; see write()")
        if top and max(filter(None, self.weights(start, stop)), default=0) >= top:
            raise InputError(f"a top of {top} would make a soft clause hard")
        if is_whole(self):
            return whole_dimacs(self, start, stop, top)
        from dlmsat.formats.writing import clause_lines

        lines = clause_lines(self, str(top or "h"), start, stop)
        return "".join([f"{line}\n" for line in lines]).encode()

    cdef int require_no_readers(self) except -1:
        if self.readers:
            raise RuntimeError("the formula cannot change while it is being solved")
        return 0

    cdef int require_no_rows(self) except -1:
        """For the parts that see clauses alone, so that none of them can overlook a row."""
        if self.formula.rows.count or not is_plain(self):
            raise RuntimeError("internal error: a part for clauses was given linear constraints")
        return 0

    cdef int commit(self, ClauseBatch batch, uint64_t weight) except -1:
        self.require_no_readers()
        return check_added(dlm_formula_add_all(&self.formula, batch.stream, batch.length, weight))

    cdef list clause_at(self, uint32_t clause):
        cdef uint32_t i, size = dlm_clause_size(&self.formula, clause)
        return [number_of(dlm_clause_begin(&self.formula, clause)[i]) for i in range(size)]


cdef int check_added(dlm_status status) except -1:
    if status == DLM_TOO_LARGE:
        raise InputError(
            f"a formula holds at most {DLM_MAX_CLAUSES} clauses and {DLM_MAX_LITERALS} literals"
        )
    return check(status)


cdef int require_literals(Formula formula, ClauseBatch batch) except -1:
    cdef dlm_lit literal
    for literal in batch.stream[:batch.length if formula.model.column_count else 0]:
        require_boolean(formula, literal)
    return 0


cdef int require_boolean(Formula formula, dlm_lit literal) except -1:
    cdef dlm_kind kind = dlm_kind_of(&formula.model, dlm_var_of(literal))
    if kind != DLM_BOOLEAN:
        names = [name for name, own in (formula.named or {}).items() if own == dlm_var_of(literal)]
        raise InputError(
            f"variable {shown(names[0] if names else dlm_var_of(literal))} is {KINDS[kind]}, "
            "and only one that is true or false can be a literal"
        )
    return 0


def extent_of(Formula formula not None):
    """How many it has of each part. A formula only grows, so these show any change."""
    cdef const dlm_formula *own = &formula.formula
    return own.variables, own.clauses, own.rows.count, formula.model.constraint_count


def whole_dimacs(Formula formula not None, start=0, stop=None, uint64_t top=0):
    """As ``to_dimacs``, for the clauses alone and with their whole weights."""
    cdef dlm_text text = dlm_text(NULL, 0, 0)
    span = range(len(formula))[start:stop]
    try:
        check(dlm_write_clauses(&text, &formula.formula, span.start, span.stop, top))
        return PyBytes_FromStringAndSize(text.bytes, text.size)
    finally:
        free(text.bytes)


def make_soft(Formula formula not None):
    """Give every clause of a plain formula the weight 1. A weighted one stays as it is.

    The clauses of an OPB file are linear constraints, and like all of those they stay hard. So do
    the clauses of a formula with names.
    """
    if not formula.formula.weighted:
        formula.require_no_readers()
        is_bare = formula.named is None and is_plain(formula)
        check(dlm_formula_make_weighted(&formula.formula, 1 if is_bare else DLM_HARD))
