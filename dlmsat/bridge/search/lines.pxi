cdef extern from "model/matrix.h" nogil:
    ctypedef struct dlm_lines:
        const int32_t *starts
        const int32_t *indices
        const double *values
        int32_t count

    ctypedef struct dlm_matrix:
        dlm_lines rows, columns, conditions, switches
        const double *limits[2]
        const double *bounds[2]
        const uint8_t *is_whole


cdef void *data_of(array, str kind, list owner) except? NULL:
    """The items of a copy in this type, which lives as long as ``owner``."""
    owner.append(array.astype(kind))
    return <void *><size_t>owner[-1].ctypes.data


cdef double *vector_of(array, Py_ssize_t size, list owner) except? NULL:
    if array.shape != (size,):
        raise ValueError(f"an array of {size} numbers is due, not one of shape {array.shape}")
    return <double *>data_of(array, "f8", owner)


cdef dlm_lines lines_of(matrix, list owner) except *:
    """Of a compressed sparse matrix."""
    matrix.sum_duplicates()
    return dlm_lines(
        <int32_t *>data_of(matrix.indptr, "i4", owner),
        <int32_t *>data_of(matrix.indices, "i4", owner),
        <double *>data_of(matrix.data, "f8", owner),
        len(matrix.indptr) - 1,
    )


@cython.final
cdef class Lines:
    """Sparse rows and their conditions, by row and by column. The last row is the objective."""

    cdef dlm_matrix matrix
    cdef list arrays

    def __cinit__(self, rows, conditions, whole):
        if rows.shape != conditions.shape or rows.shape[1:] != whole.shape or not rows.shape[0]:
            raise ValueError("the rows, their conditions and the kinds of column do not match")
        arrays = self.arrays = []
        self.matrix.rows = lines_of(rows.tocsr(), arrays)
        self.matrix.columns = lines_of(rows.tocsc(), arrays)
        self.matrix.conditions = lines_of(conditions.tocsr(), arrays)
        self.matrix.switches = lines_of(conditions.tocsc(), arrays)
        self.matrix.is_whole = <uint8_t *>data_of(whole, "u1", arrays)

    cdef dlm_matrix within(self, bounds, limits, list owner) except *:
        """The first two arrays that ``owner`` gains are the copies of the bounds."""
        from numpy import append

        cdef dlm_matrix matrix = self.matrix
        for end in range(2):
            matrix.bounds[end] = vector_of(bounds[end], matrix.columns.count, owner)
        for end in range(2):
            with_cost = append(limits[end], INFINITY if end else -INFINITY)
            matrix.limits[end] = vector_of(with_cost, matrix.rows.count, owner)
        owner.append(self)
        return matrix
