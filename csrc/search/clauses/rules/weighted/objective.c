#include "search/clauses/rules/weighted/objective.h"

#include <math.h>

#include "common/memory.h"
#include "search/clauses/multipliers.h"

#define HEAVIEST (DLM_WEIGHT_LIMIT / 8)

dlm_status dlm_survey_soft_clauses(dlm_soft_clauses *objective, const dlm_formula *formula) {
    DLM_ASSERT(formula->weighted);
    DLM_TRY(DLM_RESIZE(objective->soft.items, (size_t)formula->clauses + 1));
    *objective = (dlm_soft_clauses){.soft = {.items = objective->soft.items},
                                    .variables = formula->variables};
    uint64_t total = 0;
    for (uint32_t clause = 0; clause < formula->clauses; clause++) {
        const uint64_t weight = formula->weights[clause];
        const uint32_t size = dlm_clause_size(formula, clause);
        objective->has_hard |= weight == DLM_HARD;
        if (weight == DLM_HARD || !weight || !size || dlm_is_tautology(formula, clause))
            continue;
        dlm_push(&objective->soft, clause);
        total += weight;
    }
    objective->scale = total ? (double)DLM_UNIT * objective->soft.size / (double)total : 1;
    return DLM_OK;
}

int32_t dlm_soft_weight(const dlm_soft_clauses *objective, const dlm_formula *formula,
                        uint32_t clause, double factor) {
    DLM_ASSERT(formula->weights[clause] != DLM_HARD && factor >= 0);
    const double weight = (double)formula->weights[clause] * objective->scale * factor;
    if (weight >= HEAVIEST)
        return HEAVIEST;
    return weight > 0 && weight < 1 ? 1 : (int32_t)(weight + 0.5);
}

void dlm_weigh_objective(const dlm_soft_clauses *objective, dlm_state *state, double factor) {
    for (uint32_t i = 0; i < objective->soft.size; i++) {
        const uint32_t clause = objective->soft.items[i];
        const int32_t weight = dlm_soft_weight(objective, state->formula, clause, factor);
        dlm_adjust_multiplier(state, clause, weight - state->clauses[clause].weight);
    }
}
