cdef extern from "sat/formats/dimacs/reader.h" nogil:
    ctypedef enum dlm_suffix:
        DLM_NO_SUFFIX, DLM_CNF_SUFFIX, DLM_WCNF_SUFFIX
    ctypedef struct dlm_message:
        uint64_t line
        char *text
    ctypedef struct dlm_reader:
        pass
    dlm_reader *dlm_reader_new(dlm_suffix suffix, c_bool force)
    void dlm_reader_free(dlm_reader *reader)
    dlm_status dlm_reader_feed(dlm_reader *reader, const char *text, size_t size, dlm_budget *)
    dlm_status dlm_reader_finish(dlm_reader *reader, dlm_formula *formula, dlm_budget *budget)
    const dlm_message *dlm_reader_error(const dlm_reader *reader)
    const dlm_message *dlm_reader_warning(const dlm_reader *reader, size_t index)


cdef str reader_message(const dlm_message *message):
    """The message with its line. What it quotes from the file is made visible and harmless."""
    text = (<bytes>message.text).decode("utf-8", "backslashreplace")
    text = "".join([letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text])
    return f"line {message.line}: {text}" if message.line else text


cdef int check_reader(const dlm_reader *reader, dlm_status status) except -1:
    check(DLM_OK if status == DLM_INVALID else status)
    if status == DLM_INVALID:
        raise InputError(reader_message(dlm_reader_error(reader)))
    return 0


cdef list reader_warnings(const dlm_reader *reader):
    cdef list found = []
    while dlm_reader_warning(reader, len(found)):
        found.append(reader_message(dlm_reader_warning(reader, len(found))))
    return found


def parse(chunks, Budget budget not None, *, str suffix="", bint force=False):
    """The formula in a text that comes as chunks of bytes, and the warnings about it."""
    cdef Formula formula = Formula()
    cdef dlm_budget allowance = budget.open(DLM_UNLIMITED)
    cdef dlm_status status
    cdef bytes chunk
    cdef const char *text
    cdef size_t size
    suffixes = {".cnf": DLM_CNF_SUFFIX, ".dimacs": DLM_CNF_SUFFIX, ".wcnf": DLM_WCNF_SUFFIX}
    cdef dlm_reader *reader = dlm_reader_new(suffixes.get(suffix, DLM_NO_SUFFIX), force)
    if not reader:
        raise MemoryError
    try:
        for chunk in chunks:
            text, size = chunk, len(chunk)
            with nogil:
                status = dlm_reader_feed(reader, text, size, &allowance)
            check_reader(reader, status)
        with nogil:
            status = dlm_reader_finish(reader, &formula.formula, &allowance)
        check_reader(reader, status)
        return formula, reader_warnings(reader)
    finally:
        dlm_reader_free(reader)


cdef extern from "sat/formats/opb/reader.h" nogil:
    ctypedef struct dlm_name:
        size_t start
        uint32_t variable
    ctypedef struct dlm_names:
        dlm_name *items
        uint32_t count
        char *text
        c_bool standard
    ctypedef struct dlm_opb_notes:
        dlm_wide offset
        c_bool maximises, unsupported
        dlm_names names
        dlm_message error, warning
    ctypedef struct dlm_opb_reader:
        pass
    dlm_opb_reader *dlm_opb_new(c_bool force)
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


def parse_opb(chunks, *, bint force=False):
    """As :func:`parse`, for OPB."""
    cdef Formula formula = Formula()
    cdef dlm_status status
    cdef bytes chunk
    cdef const char *text
    cdef size_t size
    cdef dlm_opb_reader *reader = dlm_opb_new(force)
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
        formula.names = names_in(&notes.names)
        if formula.weighted:
            formula.offset, formula.maximizes = notes.offset, notes.maximises
        return formula, [reader_message(&notes.warning)] if notes.warning.text[0] else []
    finally:
        dlm_opb_free(reader)
