#include "model/checker.h"

#include <stdlib.h>

#include "common/memory.h"

void dlm_checker_release(dlm_checker *checker) {
    free(checker->witnesses);
    *checker = (dlm_checker){0};
}

dlm_status dlm_checker_update(dlm_checker *checker) {
    const dlm_formula *formula = checker->formula;
    DLM_TRY(DLM_RESERVE(checker->witnesses, checker->capacity, formula->clauses));
    for (uint32_t clause = checker->clauses; clause < formula->clauses; clause++) {
        checker->witnesses[clause] = 0;
        if (!dlm_clause_size(formula, clause) && dlm_clause_weight(formula, clause) != DLM_HARD)
            checker->unavoidable += formula->weights[clause];
    }
    checker->clauses = formula->clauses;
    return DLM_OK;
}

static bool find_witness(dlm_checker *checker, uint32_t clause, const dlm_value *values) {
    DLM_EACH_LITERAL(literal, checker->formula, clause)
        if (dlm_is_true(values, literal)) {
            checker->witnesses[clause] = literal;
            return true;
        }
    return false;
}

bool dlm_checker_evaluate(dlm_checker *checker, const dlm_value *values, uint64_t *cost) {
    const dlm_lit *witnesses = checker->witnesses;
    *cost = 0;
    for (uint32_t clause = 0, count = checker->clauses; clause < count; clause++) {
        if (dlm_is_true(values, witnesses[clause]) || find_witness(checker, clause, values))
            continue;
        if (dlm_clause_weight(checker->formula, clause) == DLM_HARD)
            return false;
        *cost += checker->formula->weights[clause];
    }
    return dlm_rows_hold(&checker->formula->rows, values);
}
