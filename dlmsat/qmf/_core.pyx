# cython: boundscheck=False, wraparound=False
"""The bridge to csrc/qmf."""

import numpy as np

from cpython.pycapsule cimport PyCapsule_New
from libc.stdint cimport int64_t

from dlmsat.optimize.core.kernel cimport DLM_KERNEL_CAPSULE, dlm_kernel

cdef extern from "qmf/measures.h" nogil:
    enum:
        DLM_LANES, DLM_MEASURES, DLM_MOST_TAPS
    ctypedef struct dlm_ripple:
        double frequency
        double value
    ctypedef struct dlm_meter:
        int count
        int samples
        const double *slopes
        int nodes
        const double *places
        const double *weights
    ctypedef struct dlm_reading:
        double measures[DLM_MEASURES]
        double passband_edge
        double stopband_edge
        int ripple_count
        int passband_ripples
        dlm_ripple *ripples
    void dlm_measure(const dlm_meter *meter, const double *half, dlm_reading *reading)

cdef extern from "qmf/kernel.h" nogil:
    ctypedef struct dlm_bank_problem:
        const dlm_meter *meter
        const double *limits
    dlm_kernel dlm_bank_kernel(dlm_bank_problem *problem)

cdef extern from "qmf/digits.h" nogil:
    int64_t dlm_next_sum(int64_t number, int terms, int direction)
    int64_t dlm_truncate_digits(int64_t number, int terms)

MOST_TAPS = DLM_MOST_TAPS


cdef class Meter:
    """Measures filters of ``2 * count`` taps, given as their halves from the centre outwards.

    Ripples are bracketed on a grid of ``density * DLM_LANES`` samples for each one possible.
    """

    cdef dlm_meter meter
    cdef const double[::1] slopes
    cdef readonly object places, weights

    def __cinit__(self, int count, int density):
        if not 0 < 2 * count <= DLM_MOST_TAPS or density < 1:
            raise ValueError("the meter's size is out of range")
        samples = density * DLM_LANES * count
        frequencies = (np.arange(samples).reshape(-1, 1, DLM_LANES) + 0.5) * np.pi / samples
        orders = np.arange(count).reshape(-1, 1) + 0.5
        self.slopes = (-2 * orders * np.sin(orders * frequencies)).ravel()
        # A squared amplitude has count / 2 periods in a band, and a period needs π / 2 nodes.
        nodes = (count // DLM_LANES + 2) * DLM_LANES
        places, weights = np.polynomial.legendre.leggauss(nodes)
        self.places, self.weights = (places + 1) / 2, weights / 2
        cdef const double[::1] place_view = self.places, weight_view = self.weights
        self.meter = dlm_meter(
            count, samples, &self.slopes[0], nodes, &place_view[0], &weight_view[0]
        )

    cdef int require(self, Py_ssize_t count) except -1:
        if count != self.meter.count:
            raise ValueError(f"expected {self.meter.count} coefficients, not {count}")

    def read(self, const double[::1] half):
        """The measures, the band edges, and the frequencies of each band's ripples."""
        cdef dlm_reading reading
        self.require(half.shape[0])
        dlm_measure(&self.meter, &half[0], &reading)
        ripples = np.array([reading.ripples[i].frequency for i in range(reading.ripple_count)])
        return (
            np.array(reading.measures),
            (reading.passband_edge, reading.stopband_edge),
            (ripples[:reading.passband_ripples], ripples[reading.passband_ripples:]),
        )

    def measure_rows(self, const double[:, ::1] halves):
        """The six measures of each row."""
        cdef dlm_reading reading
        cdef Py_ssize_t row, column
        self.require(halves.shape[1])
        result = np.empty((halves.shape[0], DLM_MEASURES))
        cdef double[:, ::1] measures = result
        with nogil:
            for row in range(halves.shape[0]):
                dlm_measure(&self.meter, &halves[row, 0], &reading)
                for column in range(DLM_MEASURES):
                    measures[row, column] = reading.measures[column]
        return result


cdef class BankKernel:
    """Owns the functions of csrc/qmf/kernel.h while an optimiser calls them."""

    cdef Meter meter
    cdef double limits[DLM_MEASURES]
    cdef dlm_bank_problem problem
    cdef dlm_kernel kernel

    def __cinit__(self, Meter meter not None, limits):
        self.meter, self.limits = meter, limits
        self.problem = dlm_bank_problem(&meter.meter, &self.limits[0])
        self.kernel = dlm_bank_kernel(&self.problem)

    def capsule(self):
        return PyCapsule_New(&self.kernel, DLM_KERNEL_CAPSULE, NULL)


def next_sums(numbers, int terms, int direction):
    """For each number, the first sum of at most ``terms`` powers of two in ``direction``, ±1."""
    result = np.array(numbers, dtype=np.int64, order="C")
    cdef int64_t[::1] items = result.reshape(-1)
    cdef Py_ssize_t i
    for i in range(items.shape[0]):
        items[i] = dlm_next_sum(items[i], terms, direction)
    return result


def truncate_digits(numbers, int terms):
    """Each number in Booth's recoding, cut to its ``terms`` leading digits."""
    result = np.array(numbers, dtype=np.int64, order="C")
    cdef int64_t[::1] items = result.reshape(-1)
    cdef Py_ssize_t i
    for i in range(items.shape[0]):
        items[i] = dlm_truncate_digits(items[i], terms)
    return result
