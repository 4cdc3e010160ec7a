#include "presolve/techniques/hardening.h"

#include <stdlib.h>

uint64_t *dlm_literal_costs(const dlm_formula *formula) {
    uint64_t *costs = calloc(2 * ((size_t)formula->variables + 1), sizeof *costs);
    for (uint32_t clause = 0; costs && clause < formula->clauses; clause++) {
        const uint64_t weight = dlm_clause_weight(formula, clause);
        const bool soft_unit = weight != DLM_HARD && dlm_clause_size(formula, clause) == 1;
        DLM_EACH_LITERAL(literal, formula, clause) {
            uint64_t *cost = &costs[dlm_not(literal)];
            *cost = soft_unit && *cost != DLM_HARD ? *cost + weight : DLM_HARD;
        }
    }
    return costs;
}

dlm_lit dlm_cheap_remedy(const dlm_formula *formula, uint32_t clause, const uint64_t *costs) {
    const uint64_t weight = dlm_clause_weight(formula, clause);
    if (weight != DLM_HARD && dlm_clause_size(formula, clause) > 1)
        DLM_EACH_LITERAL(literal, formula, clause)
            if (costs[literal] && costs[literal] <= weight)
                return literal;
    return 0;
}

dlm_status dlm_make_hard(dlm_formula *copy, const dlm_formula *formula, uint32_t clause) {
    if (!copy->clauses)
        DLM_TRY(dlm_formula_copy(copy, formula));
    copy->total_weight -= copy->weights[clause];
    copy->weights[clause] = DLM_HARD;
    return DLM_OK;
}

dlm_status dlm_harden(dlm_formula *hardened, const dlm_formula *formula) {
    DLM_ASSERT(!hardened->clauses);
    uint64_t *costs = dlm_literal_costs(formula);
    dlm_status status = costs ? DLM_OK : DLM_NO_MEMORY;
    for (uint32_t clause = 0; status == DLM_OK && clause < formula->clauses; clause++)
        if (dlm_cheap_remedy(formula, clause, costs))
            status = dlm_make_hard(hardened, formula, clause);
    free(costs);
    return status;
}
