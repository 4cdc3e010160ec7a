# Extensions that bring functions of their own cimport this file.

from libc.stdint cimport uint64_t

cdef extern from "nonlinear/kernel.h" nogil:
    const char *DLM_KERNEL_CAPSULE
    ctypedef int (*dlm_function)(
        void *data, const double *x, double *output, double *scratch
    ) except -1 nogil
    ctypedef struct dlm_kernel:
        size_t variables
        size_t rows
        size_t scratch_size
        uint64_t cost
        void *data
        dlm_function evaluate
        dlm_function differentiate
