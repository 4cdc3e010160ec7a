# Variables, constraints and objectives on their way from Python or a reader into a formula.

cdef extern from "model/statement.h" nogil:
    ctypedef struct dlm_summand:
        dlm_number coefficient
        dlm_lit literal
        c_bool joins

    ctypedef struct dlm_statement:
        const dlm_summand *summands
        size_t size
        dlm_range range
        c_bool is_strict
        dlm_demand demand
        const dlm_lit *conditions
        size_t condition_count
        const dlm_decimal *weight
        int64_t unit
        c_bool stays_row

    ctypedef struct dlm_numbers:
        dlm_number *items
        size_t count, capacity

    dlm_status dlm_state_variable(dlm_model *, uint32_t, dlm_kind, dlm_range, const char **fault)
    dlm_status dlm_state_constraint(dlm_model *, const dlm_statement *, const char **fault)
    dlm_status dlm_state_objective(
        dlm_model *, dlm_summand *, size_t size, dlm_numbers *, dlm_budget *, const char **fault
    )


cdef dlm_statement NO_STATEMENT  # all zeros


cdef int check_stated(dlm_status status, const char *fault) except -1:
    if status == DLM_INVALID or status == DLM_TOO_LARGE:
        raise InputError(fault.decode())
    return check(status)


cdef int state_variable(
    Formula formula, uint32_t variable, dlm_kind kind, dlm_range bounds
) except -1:
    cdef const char *fault = NULL
    cdef dlm_status status = dlm_state_variable(&formula.model, variable, kind, bounds, &fault)
    return check_stated(status, fault)


cdef int state_constraint(Formula formula, const dlm_statement *statement, label) except -1:
    """The label goes to all that it is stored as, or to the weight of a soft constraint."""
    cdef const char *fault = NULL
    cdef uint32_t index, clauses = formula.formula.clauses, rows = formula.formula.rows.count
    cdef uint32_t general = formula.model.constraint_count
    formula.require_no_readers()
    cdef dlm_status status = dlm_state_constraint(&formula.model, statement, &fault)
    check_stated(status, fault)
    if label is None:
        return 0
    if formula.formula.clauses > clauses:
        formula.labels["clause", clauses] = label
    elif formula.model.constraint_count > general:
        formula.labels["general", general] = label
    for index in range(rows, formula.formula.rows.count):
        formula.labels["row", index] = label
    return 0


cdef int state_objective(
    Formula formula, dlm_summand *summands, size_t size, bint maximize, Budget budget
) except -1:
    """Changes the summands. After an error the formula is of no use."""
    cdef dlm_numbers constants = dlm_numbers(NULL, 0, 0)
    cdef dlm_budget allowance = budget.open(DLM_UNLIMITED)
    cdef const char *fault = NULL
    cdef dlm_number constant
    cdef dict digits = {}
    cdef size_t i
    for i in range(size if maximize else 0):
        summands[i].coefficient.digits = -summands[i].coefficient.digits
    try:
        status = dlm_state_objective(&formula.model, summands, size, &constants, &allowance, &fault)
        check_stated(status, fault)
        for place in range(constants.count):
            constant = constants.items[place]
            digits[constant.exponent] = digits.get(constant.exponent, 0) + <object>constant.digits
    finally:
        free(constants.items)
    formula.offset, formula.maximizes = sum_by_exponent(digits), maximize
    return 0


@cython.final
@cython.internal
cdef class Sum:
    """The terms of one sum, all checked before the formula is touched."""

    cdef dlm_summand *summands
    cdef size_t size, capacity
    cdef bint has_fraction

    def __dealloc__(self):
        free(self.summands)

    cdef inline int push(self, dlm_number coefficient, dlm_lit literal, bint joins) except -1:
        if self.size == self.capacity:
            PyErr_CheckSignals()
            check(dlm_grow_array(
                &self.summands, &self.capacity, self.size + 1, sizeof(dlm_summand)
            ))
        self.summands[self.size] = dlm_summand(coefficient, literal, joins)
        self.size += 1
        return 0

    cdef int take(self, terms) except -1:
        """Pairs of a coefficient and a literal, or a tuple of literals for their product."""
        cdef dlm_number number
        cdef size_t first
        self.size = 0
        for term in terms:
            try:
                coefficient, factors = term
            except (TypeError, ValueError):
                raise InputError(f"{shown(term)} is no pair (coefficient, literal)") from None
            number, first = number_in(coefficient, "coefficient"), self.size
            self.has_fraction |= number.exponent and is_fraction(coefficient)
            if not isinstance(factors, tuple):
                self.push(number, checked_literal(factors), False)
                continue
            for literal in factors:
                self.push(number, checked_literal(literal), self.size > first)
            if not factors:
                self.push(number, 0, False)
        return 0

    cdef int take_row(self, entries, Py_ssize_t row, dlm_lit factor) except -1:
        """Add a row of a matrix. Unless ``factor`` is 0, each term is a product with that."""
        numbers, literals, starts, _ = entries
        cdef const int64_t[::1] columns = literals
        cdef const double[::1] doubles = None if type(numbers) is list else numbers
        cdef dlm_number number
        cdef Py_ssize_t i
        for i in range(<Py_ssize_t>starts[row], <Py_ssize_t>starts[row + 1]):
            if doubles is None:
                number = number_in(numbers[i], "coefficient")
            else:
                number = number_in_double(doubles[i], "coefficient")
            self.push(number, dlm_from_dimacs(<int32_t>columns[i]), False)
            if factor:
                self.push(number, factor, True)
        return 0

    cdef bint is_inexact(self, const dlm_model *model, list terms) except -1:
        """Whether it has a real variable, or a rounded coefficient that is not a fraction."""
        cdef dlm_summand summand
        for summand in self.summands[:self.size]:
            if dlm_kind_of(model, dlm_var_of(summand.literal)) == DLM_REAL:
                return True
        for coefficient, _ in terms:
            if not is_fraction(coefficient) and dlm_number_is_rounded(number_in(coefficient, "")):
                return True
        return False


cdef int state_linear(
    Formula formula, terms, lower, upper, list only_if, dlm_statement statement, label
) except -1:
    """``statement`` has all but the sum, the limits and the conditions.

    ``terms`` is a list, or a ``Sum`` if neither limit is a fraction.
    """
    cdef Sum linear = terms if type(terms) is Sum else Sum.__new__(Sum)
    cdef ClauseBatch conditions
    if linear is not terms:
        linear.take(terms)
    statement.range = range_in(lower, upper)
    has_fraction = linear.has_fraction or is_fraction(lower) or is_fraction(upper)
    if has_fraction and not linear.is_inexact(&formula.model, terms):
        from dlmsat.model.decimals import without_fractions

        terms, lower, upper, scale = without_fractions(terms, lower, upper)
        linear.take(terms)
        statement.range = range_in(lower, upper)
        if statement.unit:
            statement.unit = natural_of(scale, "common denominator", INT64_MAX)
    if only_if:
        conditions = ClauseBatch.__new__(ClauseBatch)
        conditions.take_clause(only_if)
        statement.conditions, statement.condition_count = conditions.stream, len(only_if)
    statement.summands, statement.size = linear.summands, linear.size
    return state_constraint(formula, &statement, label)


def append_linear(
    Formula formula not None, terms, lower, upper, only_if=(), demand="within", label=None
):
    """A hard constraint in its plainest form. Numbers are literals, whatever the names are."""
    cdef dlm_statement statement = NO_STATEMENT
    statement.demand = <dlm_demand><int>DEMANDS.index(demand)
    state_linear(formula, list(terms), lower, upper, list(only_if), statement, label)


cdef int add_constraint(
    Formula formula, terms, lower, upper, weight, unit_weight, list only_if, label
) except -1:
    cdef dlm_statement statement = NO_STATEMENT
    cdef dlm_decimal number
    if weight is not None and unit_weight is not None:
        raise InputError("it takes a weight or a unit_weight, but not both")
    if weight is not None or unit_weight is not None:
        digits = parsed_weight(unit_weight if weight is None else weight, &number)
        statement.weight, statement.unit = &number, weight is None
    statement.stays_row = True
    return state_linear(formula, terms, lower, upper, only_if, statement, label)


cdef int add_one(Formula formula, list terms, lower, upper, tuple how) except -1:
    weight, unit_weight, only_if, label = how
    try:
        conditions = conditions_in(formula, only_if)
        return add_constraint(formula, terms, lower, upper, weight, unit_weight, conditions, label)
    except InputError as error:
        number = formula.rows + formula.model.constraint_count + 1
        raise InputError(f"linear constraint {number}: {error}") from None


cdef int add_matrix(Formula formula, matrix, lower, upper, tuple how) except -1:
    """Its rows share one weight, condition and label."""
    from dlmsat.model.arrays import entries_of, for_each_row

    cdef Sum linear = Sum.__new__(Sum)
    weight, unit_weight, only_if, label = how
    entries, conditions = entries_of(formula, matrix), conditions_in(formula, only_if)
    part = with_same_variables(formula)
    part.declare(entries.variables)
    limits = zip(for_each_row(matrix, lower), for_each_row(matrix, upper))
    for index, (least, most) in enumerate(limits):
        try:
            terms, linear.size = linear, 0
            linear.take_row(entries, index, 0)
            if is_fraction(least) or is_fraction(most):
                span = slice(*entries.starts[index:index + 2])
                terms = list(zip(entries.numbers[span], entries.literals[span]))
            add_constraint(part, terms, least, most, weight, unit_weight, conditions, label)
        except InputError as error:
            raise InputError(f"the matrix's row at index {index}: {error}") from None
    append_formula(formula, part)
    return 0


cdef int add_objective(Formula formula, given, bint maximize, constant) except -1:
    cdef Sum objective = Sum.__new__(Sum)
    cdef dlm_summand summand
    if formula.offset is not None or formula.top_cost is not None:
        raise InputError("the formula has an objective, or a top cost, already")
    number_in(constant, "constant")
    terms = [*(() if is_matrix(given) else pairs_in(formula, given)), (constant, ())]
    objective.take(terms)
    for summand in objective.summands[:objective.size]:
        if summand.coefficient.is_cut:
            from dlmsat.model.decimals import in_short_parts

            objective.take(list(in_short_parts(terms)))
            break
    part = with_same_variables(formula)
    if is_matrix(given):
        from dlmsat.model.arrays import entries_of, factors_of_rows

        factors, entries = factors_of_rows(formula, given), entries_of(formula, given)
        part.declare(max(map(abs, [entries.variables, *factors])))
        for row, factor in enumerate(factors):
            objective.take_row(entries, row, checked_literal(factor))
    state_objective(part, objective.summands, objective.size, maximize, Budget())
    append_formula(formula, part)
    return 0


cdef object add_column(Formula formula, dlm_kind kind, lower, upper, name):
    require_new_name(formula, name)
    formula.require_no_readers()
    variable = natural_of(formula.variables + 1, "number of variables", DLM_MAX_VARIABLES)
    state_variable(formula, variable, kind, range_in(lower, upper))
    return with_name(formula, variable, name)
