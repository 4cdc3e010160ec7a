# LP and MPS files.

cdef extern from "formats/programs/program.h" nogil:
    ctypedef struct dlm_program_row:
        uint64_t line
        uint32_t label, bounded
    ctypedef struct dlm_program:
        c_bool is_mps, maximises, unsupported
        dlm_names names, labels
        dlm_program_row *rows
        dlm_summand *summands
        uint32_t row_count, objective
        dlm_message error
    void dlm_program_release(dlm_program *program)
    dlm_status dlm_program_feed(dlm_program *, const char *text, size_t size, dlm_budget *)
    dlm_status dlm_program_finish(dlm_program *, dlm_model *, dlm_budget *)
    dlm_status dlm_program_statement(
        dlm_program *, const dlm_model *, uint32_t row, dlm_statement *, dlm_budget *
    )


cdef dlm_program NO_PROGRAM  # all zeros


cdef int check_program(const dlm_program *program, dlm_status status) except -1:
    if status == DLM_INVALID:
        error = UnsupportedInput if program.unsupported else InputError
        raise error(reader_message(&program.error))
    return check(status)


cdef str name_at(const dlm_names *names, uint32_t place):
    return (names.text + names.items[place - 1].start).decode("utf-8", "backslashreplace")


cdef str row_label(const dlm_program *program, uint32_t number):
    cdef const dlm_program_row *row = &program.rows[number]
    if number == program.objective:
        return "the objective"
    if row.bounded:
        return f"the bounds of {name_at(&program.names, row.bounded)}"
    if row.label:
        return name_at(&program.labels, row.label)
    return f"constraint {number - (program.objective > 0)}"


cdef int take_program(Formula formula, dlm_program *program, Budget budget) except -1:
    cdef dlm_budget allowance = budget.open(DLM_UNLIMITED)
    cdef dlm_statement row
    cdef dlm_status status
    cdef uint32_t number
    cdef dict names = {}
    for number in range(1, program.names.count + 1):
        if number % 1024 == 0:
            look_at(budget)
        names[name_at(&program.names, number)] = number
    formula.named = names
    for number in range(1, program.row_count + 1):
        status = dlm_program_statement(program, &formula.model, number, &row, &allowance)
        check_program(program, status)
        label = row_label(program, number)
        try:
            if number == program.objective and row.size:
                state_objective(formula, program.summands, row.size, program.maximises, budget)
            elif row.range.has_lower or row.range.has_upper or row.demand != DLM_WITHIN:
                state_constraint(formula, &row, label)
        except InputError as error:
            raise UnsupportedInput(f"line {program.rows[number].line}: {label}: {error}") from None
    return 0


def parse_program(chunks, str suffix, Budget budget not None):
    """The formula in a text that comes as chunks of bytes. ``suffix`` is .lp or .mps."""
    cdef Formula formula = Formula()
    cdef dlm_budget allowance = budget.open(DLM_UNLIMITED)
    cdef dlm_program program = NO_PROGRAM
    cdef dlm_status status
    cdef bytes chunk
    cdef const char *text
    cdef size_t size
    program.is_mps = suffix == ".mps"
    try:
        for chunk in chunks:
            text, size = chunk, len(chunk)
            with nogil:
                status = dlm_program_feed(&program, text, size, &allowance)
            check_program(&program, status)
        with nogil:
            status = dlm_program_finish(&program, &formula.model, &allowance)
        check_program(&program, status)
        take_program(formula, &program, budget)
        return formula
    finally:
        dlm_program_release(&program)


def is_rounded(number):
    """Whether a reader takes it for a rounded number, which makes its row inexact."""
    return dlm_number_is_rounded(number_in(number, "number"))
