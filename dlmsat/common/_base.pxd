from libc.stdint cimport uint64_t

cdef extern from "<stdbool.h>":
    ctypedef bint c_bool "bool"

cdef extern from "common/status.h" nogil:
    ctypedef enum dlm_status:
        DLM_OK, DLM_STOPPED, DLM_NO_MEMORY, DLM_TOO_LARGE, DLM_INVALID

cdef extern from "common/budget.h" nogil:
    const uint64_t DLM_UNLIMITED
    ctypedef struct atomic_bool:
        pass
    ctypedef struct dlm_budget:
        uint64_t work
        double deadline
        atomic_bool *stop
        c_bool (*poll)() noexcept nogil
        uint64_t spent
        c_bool ended
    double dlm_now()
    dlm_budget dlm_budget_of(uint64_t work)
    c_bool dlm_spend(dlm_budget *budget, uint64_t units)
    void dlm_set_flag(atomic_bool *flag, c_bool raised)
    c_bool dlm_flag_is_set(atomic_bool *flag)


cdef class Budget:
    cdef atomic_bool flag
    cdef double started
    cdef double deadline
    cdef dlm_budget open(self, uint64_t work) except *


cdef int check(dlm_status status) except -1
