# The rows over literals, as they are stored.

cdef extern from "model/rows.h" nogil:
    dlm_status dlm_formula_append_row(dlm_formula *, dlm_row row, const dlm_term *terms)


cdef tuple row_at(const dlm_rows *rows, uint32_t number):
    cdef dlm_row row = rows.items[number]
    cdef dlm_term term
    cdef list terms = [
        (term.coefficient, number_of(term.literal))
        for term in rows.terms[row.start:row.start + row.size]
    ]
    return terms, row.least, row.most


def count_terms(Formula formula not None):
    """The sum of the lengths of the rows."""
    return formula.formula.rows.term_count


def row_shapes(Formula formula not None, uint32_t first, uint32_t last):
    """How many rows from ``first`` up to ``last`` have each ``(size, least, most, total, ones)``.

    The last counts the 1s in the binary digits of the coefficients.
    """
    cdef const dlm_rows *rows = &formula.formula.rows
    cdef dict shapes = {}
    cdef dlm_row row
    cdef dlm_term term
    cdef uint64_t ones
    for row in rows.items[min(first, rows.count):min(last, rows.count)]:
        ones = 0
        for term in rows.terms[row.start:row.start + row.size]:
            while term.coefficient:
                term.coefficient &= term.coefficient - 1
                ones += 1
        shape = (row.size, row.least, row.most, row.total, ones)
        shapes[shape] = shapes.get(shape, 0) + 1
    return shapes


def pack_rows(Formula formula not None, start=0, stop=None):
    """The rows from ``start`` up to ``stop`` for :func:`unpack_rows` on this machine."""
    cdef const dlm_rows *rows = &formula.formula.rows
    cdef uint32_t first, last
    first, last, _ = slice(start, stop).indices(rows.count)
    if first >= last:
        return b"", b""
    cdef uint32_t begin = rows.items[first].start
    cdef uint32_t end = rows.items[last - 1].start + rows.items[last - 1].size
    return (
        PyBytes_FromStringAndSize(<char *>(rows.items + first), (last - first) * sizeof(dlm_row)),
        PyBytes_FromStringAndSize(<char *>(rows.terms + begin), (end - begin) * sizeof(dlm_term)),
    )


def unpack_rows(Formula formula not None, bytes rows not None, bytes terms not None):
    cdef const dlm_row *items = <const dlm_row *>PyBytes_AS_STRING(rows)
    cdef const dlm_term *rest = <const dlm_term *>PyBytes_AS_STRING(terms)
    cdef size_t number
    formula.require_no_readers()
    for number in range(len(rows) // sizeof(dlm_row)):
        check(dlm_formula_append_row(&formula.formula, items[number], rest))
        rest += items[number].size
