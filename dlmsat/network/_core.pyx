"""The bridge to csrc/network."""

from cpython.mem cimport PyMem_Calloc, PyMem_Free
from cpython.pycapsule cimport PyCapsule_New
from libc.stdint cimport uint64_t

from dlmsat.common._base cimport *
from dlmsat.optimize.core.kernel cimport *

import numpy as np

from dlmsat.optimize._core import Kernel

cdef extern from "common/random.h" nogil:
    ctypedef struct dlm_random:
        pass
    dlm_random dlm_random_seeded(uint64_t seed, uint64_t stream)

cdef extern from "network/network.h" nogil:
    ctypedef struct dlm_layer:
        size_t first_source, sources, first_unit, units, first_weight
    ctypedef struct dlm_network:
        const dlm_layer *layers
        size_t layer_count, inputs, outputs, nodes, weights, patterns
        const double *features
        const double *signs
        const double *blocks
        c_bool squared
        double decay

cdef extern from "network/epoch.h" nogil:
    size_t dlm_blocks_size(const dlm_network *)
    void dlm_fill_blocks(const dlm_network *, double *blocks)

cdef extern from "network/marquardt.h" nogil:
    dlm_status dlm_marquardt(const dlm_network *, double *weights, dlm_budget *)

cdef extern from "network/pattern.h" nogil:
    dlm_status dlm_backpropagate(const dlm_network *, double *weights, dlm_random, dlm_budget *)

cdef extern from "network/objective.h" nogil:
    dlm_kernel dlm_epoch_kernel(dlm_network *)
    dlm_kernel dlm_pattern_kernel(dlm_network *)


cdef class Task:
    """A topology with the patterns that it is to learn. ``targets`` are 0 or 1."""

    cdef dlm_network network
    cdef dlm_layer *layers
    cdef double[:, ::1] features, signs
    cdef double[::1] blocks

    def __cinit__(self, topology, features, targets, *, bint squared, double decay):
        self.features = np.array(features, dtype=float, order="C")
        self.signs = np.array(np.where(targets, 1.0, -1.0), order="C")
        shapes = [(len(self.features), size) for size in (topology.inputs, topology.outputs)]
        if [np.shape(self.features), np.shape(self.signs)] != shapes:
            raise ValueError("the patterns do not fit the topology")
        self.layers = <dlm_layer *>PyMem_Calloc(len(topology.layers), sizeof(dlm_layer))
        if self.layers == NULL:
            raise MemoryError
        for index, layer in enumerate(topology.layers):
            self.layers[index] = layer._asdict()
        self.network = dlm_network(
            layers=self.layers, layer_count=len(topology.layers), inputs=topology.inputs,
            outputs=topology.outputs, nodes=topology.nodes, weights=topology.weights,
            patterns=len(self.features), features=&self.features[0, 0], signs=&self.signs[0, 0],
            blocks=NULL, squared=squared, decay=decay,
        )
        self.blocks = np.empty(dlm_blocks_size(&self.network))
        dlm_fill_blocks(&self.network, &self.blocks[0])
        self.network.blocks = &self.blocks[0]

    def __dealloc__(self):
        PyMem_Free(self.layers)

    def kernel(self, *, bint pattern_wise=False):
        """The error as an objective for ``dlmsat.optimize``."""
        cdef dlm_kernel table = (
            dlm_pattern_kernel(&self.network) if pattern_wise else dlm_epoch_kernel(&self.network)
        )
        return Kernel.from_capsule(PyCapsule_New(&table, DLM_KERNEL_CAPSULE, NULL), self)

    cdef object copy_of(self, weights):
        return np.array(weights, dtype=float).reshape(self.network.weights)

    def marquardt(self, start, Budget budget not None):
        """The weights at which Levenberg-Marquardt settles, or the budget ends."""
        weights = self.copy_of(start)
        cdef double[::1] view = weights
        cdef dlm_budget allowance = budget.open(DLM_UNLIMITED)
        with nogil:
            status = dlm_marquardt(&self.network, &view[0], &allowance)
        check(status)
        return weights

    def backpropagate(self, start, Budget budget not None, uint64_t seed):
        """The weights after pattern-wise back-propagation, or when the budget ends."""
        weights = self.copy_of(start)
        cdef double[::1] view = weights
        cdef dlm_random random = dlm_random_seeded(seed, 0)
        cdef dlm_budget allowance = budget.open(DLM_UNLIMITED)
        with nogil:
            status = dlm_backpropagate(&self.network, &view[0], random, &allowance)
        check(status)
        return weights
