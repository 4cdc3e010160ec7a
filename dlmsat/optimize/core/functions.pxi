from cpython.pycapsule cimport PyCapsule_GetContext, PyCapsule_GetName

cdef extern from "common/budget.h":
    const uint64_t DLM_CHECK_INTERVAL

ctypedef double (*compiled_objective)(int, double *, void *) noexcept nogil
ctypedef double (*bare_objective)(int, double *) noexcept nogil


cdef class Functions(Kernel):
    """A kernel made of the caller's functions.

    The rows of the CSR ``matrix`` come first, and then those of each of the ``blocks``. Only what
    is written in Python takes the GIL. If they are known, ``gradients(x)`` lists the Jacobians of
    the objective, the matrix and each block, as arrays or sparse matrices.
    """

    cdef object objective
    cdef readonly object matrix, gradients
    cdef tuple args
    cdef list blocks
    cdef const int64_t[::1] starts, columns
    cdef const double[::1] entries
    cdef void *compiled
    cdef void *context
    cdef bint takes_context, calls_python

    def __init__(self, objective, tuple args, matrix, list blocks, list limits, gradients):
        self.objective, self.args, self.gradients = objective, args, gradients
        self.matrix, self.blocks, self.limits = matrix, blocks, limits
        self.starts, self.columns = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64)
        self.entries = matrix.data
        self.linear = [0 < output <= matrix.shape[0] for output in range(1 + len(limits))]
        if not callable(objective):
            self.link(tuple.__getitem__(objective, 0))
        self.calls_python = self.compiled == NULL or len(blocks) > 0
        # Nobody knows how long the caller's code takes, so the clock is read after every call.
        self.kernel = dlm_kernel(
            variables=matrix.shape[1], rows=len(limits), scratch_size=matrix.shape[1],
            cost=DLM_CHECK_INTERVAL, data=<void *>self, evaluate=evaluate_functions,
            differentiate=NULL,
        )
        if gradients is not None:
            self.kernel.differentiate = differentiate_functions

    cdef link(self, capsule):
        cdef const char *name = PyCapsule_GetName(capsule)
        signature = "" if name == NULL else name.decode()
        self.takes_context = signature == "double (int, double *, void *)"
        if not self.takes_context and signature != "double (int, double *)":
            raise InputError(
                "a LowLevelCallable must be 'double (int, double *)' or "
                f"'double (int, double *, void *)', not {signature!r}"
            )
        self.compiled = PyCapsule_GetPointer(capsule, name)
        self.context = PyCapsule_GetContext(capsule)

    cdef int call_python(self, const double *x, double *output) except -1 with gil:
        # Each function gets an array of its own, which it may keep or change.
        cdef size_t n = self.kernel.variables, size
        point = copied(x, n)
        if self.compiled == NULL:
            answer = self.objective(point.copy() if self.blocks else point, *self.args)
            store(answer, output, 1, "the objective")
        output += self.starts.shape[0]
        for block in self.blocks:
            size = block.size
            store(block.function(point.copy(), *block.args), output, size, block.name)
            output += size
        return 0


cdef int store(answer, double *output, size_t size, str name) except -1:
    if size == 1 and isinstance(answer, float):
        output[0] = answer
        return 0
    cdef const double[::1] view = numbers(answer, name)
    if <size_t>len(view) != size:
        raise InputError(f"{name} returned {len(view)} numbers, not {size}")
    if size:
        memcpy(output, &view[0], size * sizeof(double))
    return 0


cpdef numbers(answer, str name):
    """What the function called ``name`` returned, as a flat array. Complex numbers become NaN."""
    try:
        array = np.asarray(answer)
        if array.dtype.kind == "c":
            array = np.where(array.imag == 0, array.real, np.nan)
        if answer is not None and array.dtype.kind not in "SU":
            return array.astype(float, copy=False).ravel()
    except (TypeError, ValueError):
        pass
    raise InputError(f"{name} must return numbers, not {answer!r:.60}")


@cython.boundscheck(False)
@cython.initializedcheck(False)
cdef int evaluate_functions(void *data, const double *x, double *output,
                            double *scratch) except -1 nogil:
    cdef size_t n = (<Functions>data).kernel.variables, row
    cdef int64_t k
    cdef void *compiled = (<Functions>data).compiled
    for row in range(1, <size_t>(<Functions>data).starts.shape[0]):
        output[row] = 0
        for k in range((<Functions>data).starts[row - 1], (<Functions>data).starts[row]):
            output[row] += (<Functions>data).entries[k] * x[(<Functions>data).columns[k]]
    if compiled != NULL:
        memcpy(scratch, x, n * sizeof(double))
        if (<Functions>data).takes_context:
            output[0] = (<compiled_objective>compiled)(n, scratch, (<Functions>data).context)
        else:
            output[0] = (<bare_objective>compiled)(n, scratch)
    return (<Functions>data).call_python(x, output) if (<Functions>data).calls_python else 0


cdef int differentiate_functions(void *data, const double *x, double *output,
                                 double *scratch) except -1 with gil:
    cdef Functions self = <Functions>data
    cdef size_t n = self.kernel.variables
    parts = self.gradients(copied(x, n))
    jacobian = np.vstack([part.toarray() if hasattr(part, "toarray") else part for part in parts])
    return store(jacobian, output, n * (1 + self.kernel.rows), "jac")
