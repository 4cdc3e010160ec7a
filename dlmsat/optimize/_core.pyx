"""The bridge to csrc/nonlinear. Each included file wraps one part of it."""

cimport cython
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.math cimport INFINITY, isfinite
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memcpy

from dlmsat.common._base cimport *
from dlmsat.optimize.core.kernel cimport *

import numpy as np

from dlmsat.common._base import Stopped
from dlmsat.common.errors import InputError, UsageError


cdef void *allocate(size_t count, size_t item_size) except NULL:
    cdef void *memory = PyMem_Calloc(count + 1, item_size)
    if memory == NULL:
        raise MemoryError
    return memory


cdef object copied(const double *items, size_t count):
    array = np.empty(count)
    cdef double[::1] view = array
    if count:
        memcpy(&view[0], items, count * sizeof(double))
    return array


include "core/problem.pxi"
include "core/functions.pxi"
include "core/tape.pxi"
include "core/run.pxi"
include "core/derivatives.pxi"
include "core/searches.pxi"
include "core/trace.pxi"
include "core/guard.pxi"
