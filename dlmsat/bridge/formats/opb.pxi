cdef extern from "formats/opb/reader.h" nogil:
    ctypedef struct dlm_name:
        size_t start
        uint32_t variable
    ctypedef struct dlm_names:
        dlm_name *items
        uint32_t count
        char *text
        c_bool standard
    ctypedef struct dlm_relation:
        c_bool at_least, at_most, strict
    ctypedef struct dlm_opb_number:
        int64_t digits
        int exponent
    ctypedef struct dlm_opb_factor:
        dlm_opb_number coefficient
        dlm_lit literal
        c_bool joins
    ctypedef enum dlm_opb_kind:
        DLM_OPB_CLAUSE, DLM_OPB_ROW, DLM_OPB_HARD, DLM_OPB_SOFT, DLM_OPB_OBJECTIVE
    ctypedef struct dlm_opb_statement:
        dlm_opb_kind kind
        uint64_t line
        size_t label, first, size
        dlm_relation relation
        dlm_opb_number bound, weight
    ctypedef struct dlm_opb_notes:
        c_bool maximises, unsupported, is_wbo, has_top
        dlm_opb_number top
        dlm_names names
        dlm_opb_statement *statements
        dlm_opb_factor *factors
        char *labels
        size_t statement_count
        dlm_message error, warning
    ctypedef struct dlm_opb_reader:
        pass
    dlm_opb_reader *dlm_opb_new(c_bool force, c_bool keeps_lines)
    void dlm_opb_free(dlm_opb_reader *reader)
    dlm_status dlm_opb_feed(dlm_opb_reader *reader, const char *text, size_t size)
    dlm_status dlm_opb_finish(dlm_opb_reader *reader, dlm_formula *formula)
    const dlm_opb_notes *dlm_opb_notes_of(const dlm_opb_reader *reader)


cdef int check_opb(const dlm_opb_notes *notes, dlm_status status) except -1:
    if status == DLM_INVALID:
        raise (UnsupportedInput if notes.unsupported else InputError)(reader_message(&notes.error))
    return check(status)


cdef dict names_in(const dlm_names *names):
    cdef dlm_name name
    return {
        (names.text + name.start).decode("utf-8", "backslashreplace"): name.variable
        for name in names.items[:0 if names.standard else names.count]
    }


cdef object exact_number(dlm_opb_number number):
    if not number.exponent:
        return number.digits
    from decimal import Decimal

    return Decimal(f"{number.digits}e{number.exponent}")


cdef dlm_number as_number(dlm_opb_number number) noexcept:
    return dlm_number(number.digits, number.exponent, False)


cdef Sum sum_in(const dlm_opb_notes *notes, const dlm_opb_statement *statement):
    cdef Sum terms = Sum.__new__(Sum)
    cdef dlm_opb_factor factor
    cdef dlm_lit literal
    for factor in notes.factors[statement.first:statement.first + statement.size]:
        literal = factor.literal
        if literal:
            own = notes.names.items[dlm_var_of(literal) - 1].variable
            literal = 2 * own + dlm_is_negated(literal)
        terms.push(as_number(factor.coefficient), literal, factor.joins)
    return terms


cdef int look_at(Budget budget) except -1:
    PyErr_CheckSignals()
    if budget.ended:
        raise Stopped
    return 0


cdef int take_statement(
    Formula formula,
    const dlm_opb_notes *notes,
    const dlm_opb_statement *statement,
    Budget budget,
    bint lines,
) except -1:
    label = f"line {statement.line}" if lines else None
    if statement.label:
        label = (notes.labels + statement.label - 1).decode("utf-8", "backslashreplace")
    if statement.kind in (DLM_OPB_CLAUSE, DLM_OPB_ROW):
        kind = "clause" if statement.kind == DLM_OPB_CLAUSE else "row"
        formula.labels[kind, statement.first] = label
        return 0
    cdef Sum terms = sum_in(notes, statement)
    if statement.kind == DLM_OPB_OBJECTIVE:
        return state_objective(formula, terms.summands, terms.size, notes.maximises, budget)
    cdef dlm_statement stated = NO_STATEMENT
    cdef dlm_relation relation = statement.relation
    cdef dlm_number bound = as_number(statement.bound)
    cdef dlm_decimal number
    stated.summands, stated.size, stated.is_strict = terms.summands, terms.size, relation.strict
    stated.range = dlm_range(bound, bound, relation.at_least, relation.at_most)
    if statement.kind == DLM_OPB_SOFT:
        weight = exact_number(statement.weight)
        if not (notes.has_top and weight >= exact_number(notes.top)):
            digits = parsed_weight(weight, &number)
            stated.weight = &number
    return state_constraint(formula, &stated, label)


cdef int take_notes(
    Formula formula, const dlm_opb_notes *notes, Budget budget, bint lines
) except -1:
    cdef size_t number
    formula.names = names_in(&notes.names)
    if notes.is_wbo:
        check(dlm_formula_make_weighted(&formula.formula, DLM_HARD))
    for number in range(notes.statement_count):
        if number % 1024 == 0:
            look_at(budget)
        try:
            take_statement(formula, notes, &notes.statements[number], budget, lines)
        except InputError as error:
            raise UnsupportedInput(f"line {notes.statements[number].line}: {error}") from None
    if notes.has_top:
        formula.top_cost = exact_number(notes.top)
    return 0


def parse_opb(chunks, Budget budget=None, *, bint force=False, bint lines=False):
    """As :func:`parse`, for OPB and WBO."""
    cdef Formula formula = Formula()
    cdef dlm_status status
    cdef bytes chunk
    cdef const char *text
    cdef size_t size
    cdef dlm_opb_reader *reader = dlm_opb_new(force, lines)
    if not reader:
        raise MemoryError
    cdef const dlm_opb_notes *notes = dlm_opb_notes_of(reader)
    try:
        for chunk in chunks:
            text, size = chunk, len(chunk)
            with nogil:
                status = dlm_opb_feed(reader, text, size)
            check_opb(notes, status)
        with nogil:
            status = dlm_opb_finish(reader, &formula.formula)
        check_opb(notes, status)
        take_notes(formula, notes, budget or Budget(), lines)
        return formula, [reader_message(&notes.warning)] if notes.warning.text[0] else []
    finally:
        dlm_opb_free(reader)
