# The clauses and rows of a formula, as the core declares them.

cdef extern from "model/formula.h" nogil:
    const uint32_t DLM_MAX_VARIABLES, DLM_MAX_CLAUSES, DLM_MAX_LITERALS
    const uint64_t DLM_MAX_WEIGHT, DLM_MAX_TOTAL_WEIGHT, DLM_HARD
    ctypedef uint32_t dlm_lit
    ctypedef uint8_t dlm_value
    ctypedef struct dlm_remainder:
        uint64_t digits
        int exponent
        uint32_t clause
    ctypedef struct dlm_term:
        int64_t coefficient
        dlm_lit literal
    ctypedef struct dlm_row:
        int64_t least, most, total
        uint32_t start, size
    ctypedef struct dlm_rows:
        dlm_row *items
        dlm_term *terms
        uint32_t count, term_count
    ctypedef struct dlm_formula:
        dlm_rows rows
        uint32_t variables
        uint32_t clauses
        c_bool weighted
        uint64_t total_weight
        int decimals
        dlm_remainder *remainders
        size_t remainder_count
        size_t remainders_capacity
    dlm_lit dlm_from_dimacs(int32_t number)
    int32_t dlm_to_dimacs(dlm_lit literal)
    uint32_t dlm_var_of(dlm_lit literal)
    c_bool dlm_is_negated(dlm_lit literal)
    void dlm_formula_release(dlm_formula *formula)
    dlm_status dlm_formula_copy(dlm_formula *copy, const dlm_formula *formula)
    dlm_status dlm_formula_add_all(dlm_formula *, const dlm_lit *, size_t length, uint64_t weight)
    dlm_status dlm_formula_make_weighted(dlm_formula *formula, uint64_t weight)
    c_bool dlm_formula_evaluate(const dlm_formula *formula, const dlm_value *, uint64_t *cost)
    c_bool dlm_rows_hold(const dlm_rows *rows, const dlm_value *values)
    c_bool dlm_clause_holds(const dlm_formula *formula, uint32_t clause, const dlm_value *values)
    const dlm_lit *dlm_clause_begin(const dlm_formula *formula, uint32_t clause)
    uint32_t dlm_clause_size(const dlm_formula *formula, uint32_t clause)
    uint64_t dlm_clause_weight(const dlm_formula *formula, uint32_t clause)
    uint32_t dlm_literal_count(const dlm_formula *formula)

cdef extern from "formats/writer.h" nogil:
    ctypedef struct dlm_text:
        char *bytes
        size_t size
        size_t capacity
    dlm_status dlm_write_clauses(dlm_text *, const dlm_formula *, uint32_t, uint32_t, uint64_t top)

MAX_VARIABLES = DLM_MAX_VARIABLES
