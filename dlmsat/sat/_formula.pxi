cdef extern from "sat/formula.h" nogil:
    const uint32_t DLM_MAX_VARIABLES
    const uint64_t DLM_HARD
    ctypedef uint32_t dlm_lit
    ctypedef uint8_t dlm_value
    ctypedef struct dlm_formula:
        uint32_t variables
        uint32_t clauses
        c_bool weighted
    void dlm_formula_release(dlm_formula *formula)


cdef class Formula:
    cdef dlm_formula formula

    def __dealloc__(self):
        dlm_formula_release(&self.formula)
