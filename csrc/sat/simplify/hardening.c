#include "sat/simplify/hardening.h"

#include <stdlib.h>

/* By literal, the most that making it true can cost; DLM_HARD if that is not known. */
static void find_costs(uint64_t *costs, const dlm_formula *formula) {
    for (uint32_t clause = 0; clause < formula->clauses; clause++) {
        const uint64_t weight = dlm_clause_weight(formula, clause);
        const bool soft_unit = weight != DLM_HARD && dlm_clause_size(formula, clause) == 1;
        DLM_EACH_LITERAL(literal, formula, clause) {
            uint64_t *cost = &costs[dlm_not(literal)];
            *cost = soft_unit && *cost != DLM_HARD ? *cost + weight : DLM_HARD;
        }
    }
}

static bool qualifies(const dlm_formula *formula, uint32_t clause, const uint64_t *costs) {
    const uint64_t weight = dlm_clause_weight(formula, clause);
    if (weight != DLM_HARD && dlm_clause_size(formula, clause) > 1)
        DLM_EACH_LITERAL(literal, formula, clause)
            if (costs[literal] && costs[literal] <= weight)
                return true;
    return false;
}

static dlm_status harden_at(dlm_formula *hardened, const dlm_formula *formula,
                            const uint64_t *costs) {
    for (uint32_t clause = 0; clause < formula->clauses; clause++) {
        if (!qualifies(formula, clause, costs))
            continue;
        if (!hardened->clauses)
            DLM_TRY(dlm_formula_copy(hardened, formula));
        hardened->total_weight -= hardened->weights[clause];
        hardened->weights[clause] = DLM_HARD;
    }
    return DLM_OK;
}

dlm_status dlm_harden(dlm_formula *hardened, const dlm_formula *formula) {
    DLM_ASSERT(!hardened->clauses);
    uint64_t *costs = calloc(2 * ((size_t)formula->variables + 1), sizeof *costs);
    if (!costs)
        return DLM_NO_MEMORY;
    find_costs(costs, formula);
    const dlm_status status = harden_at(hardened, formula, costs);
    free(costs);
    return status;
}
