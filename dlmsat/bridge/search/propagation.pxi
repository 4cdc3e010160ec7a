cdef extern from "search/bounds/propagation.h" nogil:
    ctypedef struct dlm_lines:
        const int32_t *starts
        const int32_t *indices
        const double *values
        int32_t count

    ctypedef struct dlm_narrower:
        dlm_lines rows, columns
        const double *least
        const double *most
        const uint8_t *is_whole
        double *lower
        double *upper
        c_bool has_failed
        uint64_t work

    dlm_status dlm_narrower_init(dlm_narrower *propagator)
    void dlm_narrower_release(dlm_narrower *propagator)
    dlm_status dlm_narrower_dive(
        dlm_narrower *, const int32_t *order, const double *, size_t count, size_t left, uint64_t
    )


cdef void *data_of(array, str kind, list owner) except? NULL:
    """The items of a copy in this type, which lives as long as ``owner``."""
    owner.append(array.astype(kind))
    return <void *><size_t>owner[-1].ctypes.data


cdef dlm_lines lines_of(matrix, list owner) except *:
    """Of a compressed sparse matrix."""
    return dlm_lines(
        <int32_t *>data_of(matrix.indptr, "i4", owner),
        <int32_t *>data_of(matrix.indices, "i4", owner),
        <double *>data_of(matrix.data, "f8", owner),
        len(matrix.indptr) - 1,
    )


@cython.final
cdef class Propagator:
    """The bounds that the rows of a ``Program`` imply, at first and after a dive.

    Attributes:
        bounds: The lower and the upper ones, as two arrays that each dive changes.
        is_refuted: Whether the program has no solution.
    """

    cdef dlm_narrower propagator
    cdef list arrays
    cdef readonly tuple bounds
    cdef readonly bint is_refuted

    def __cinit__(self, program):
        cdef dlm_narrower *own = &self.propagator
        arrays = self.arrays = []
        own.lower = <double *>data_of(program.bounds[0], "f8", arrays)
        own.upper = <double *>data_of(program.bounds[1], "f8", arrays)
        self.bounds = tuple(arrays)
        own.rows = lines_of(program.matrix.tocsr(), arrays)
        own.columns = lines_of(program.matrix.tocsc(), arrays)
        own.least = <double *>data_of(program.limits[0], "f8", arrays)
        own.most = <double *>data_of(program.limits[1], "f8", arrays)
        own.is_whole = <uint8_t *>data_of(program.whole, "u1", arrays)
        check(dlm_narrower_init(own))
        self.is_refuted = own.has_failed

    def __dealloc__(self):
        dlm_narrower_release(&self.propagator)

    def dive(self, order, targets, size_t left, uint64_t work):
        """Fix whole columns in this order, near their whole targets, until ``left`` are free.

        Tells whether it got there within the work.
        """
        cdef list arrays = []
        cdef int32_t *columns = <int32_t *>data_of(order, "i4", arrays)
        cdef double *values = <double *>data_of(targets, "f8", arrays)
        if len(order) != len(targets) or ((order < 0) | (order >= len(self.bounds[0]))).any():
            raise ValueError("a dive takes columns of the program, and a target for each")
        status = dlm_narrower_dive(&self.propagator, columns, values, len(order), left, work)
        return status != DLM_STOPPED and not check(status)

    @property
    def work(self):
        return self.propagator.work
