cdef extern from "formats/dimacs/reader.h" nogil:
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
    const dlm_formula *dlm_reader_formula(const dlm_reader *reader)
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


@cython.final
@cython.internal
cdef class LineLabels:
    """Learns the lines of constraints from outside the reader, which so pays nothing for them."""

    cdef dict labels
    cdef uint64_t line
    cdef uint32_t clauses, rows

    def line_by_line(self, chunks):
        self.labels, self.line, last = {}, 0, b"\n"
        for chunk in chunks:
            for piece in chunk.splitlines(keepends=True):
                self.line += last == b"\n" or (last == b"\r" and piece != b"\n")
                last = piece[-1:]
                yield piece

    cdef int note(self, const dlm_formula *formula) except -1:
        for number in range(self.clauses, formula.clauses):
            self.labels["clause", number] = f"line {self.line}"
        for number in range(self.rows, formula.rows.count):
            self.labels["row", number] = f"line {self.line}"
        self.clauses, self.rows = formula.clauses, formula.rows.count
        return 0


def parse(chunks, Budget budget not None, *, str suffix="", bint force=False, bint lines=False):
    """The formula in a text that comes as chunks of bytes, and the warnings about it.

    With ``lines``, each constraint is labelled with the line on which it ends.
    """
    cdef LineLabels labeller = LineLabels()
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
        for chunk in labeller.line_by_line(chunks) if lines else chunks:
            text, size = chunk, len(chunk)
            with nogil:
                status = dlm_reader_feed(reader, text, size, &allowance)
            check_reader(reader, status)
            if lines:
                labeller.note(dlm_reader_formula(reader))
        with nogil:
            status = dlm_reader_finish(reader, &formula.formula, &allowance)
        check_reader(reader, status)
        if lines:
            labeller.note(&formula.formula)
            formula.labels = labeller.labels
        return formula, reader_warnings(reader)
    finally:
        dlm_reader_free(reader)
