#include "search/cover/core.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"

#define TOLERANCE 0.01 /* for rounding, and for multipliers that have not quite settled */

bool dlm_wants_core(const dlm_formula *formula) {
    uint64_t clauses = 0, literals = 0;
    for (uint32_t clause = 0; clause < formula->clauses; clause++)
        if (formula->weights[clause] == DLM_HARD) {
            clauses++;
            literals += dlm_clause_size(formula, clause);
        }
    return literals > 2 * DLM_SHORTEST_CORE * clauses;
}

static inline float price_of(const float *reduced, dlm_lit literal) {
    const float price = reduced[dlm_var_of(literal) - 1];
    return dlm_is_negated(literal) ? -price : price;
}

/* An insertion sort of the first places only. The last order is nearly right, so it is quick. */
static void bring_forward(dlm_lit *literals, uint32_t size, const float *reduced, uint64_t *work) {
    for (uint32_t i = 1; i < size; i++) {
        const dlm_lit literal = literals[i];
        const float price = price_of(reduced, literal);
        uint32_t place = i < DLM_LONGEST_CORE ? i : DLM_LONGEST_CORE - 1;
        if (place < i && !(price < price_of(reduced, literals[place])))
            continue;
        literals[i] = literals[place];
        for (; place && price < price_of(reduced, literals[place - 1]); place--, ++*work)
            literals[place] = literals[place - 1];
        literals[place] = literal;
    }
    *work += size;
}

dlm_status dlm_price_core(dlm_core *core, dlm_state *state, const float *reduced, double bound) {
    const dlm_formula *formula = state->formula;
    DLM_TRY(DLM_RESIZE(core->reduced, formula->variables));
    memcpy(core->reduced, reduced, formula->variables * sizeof *reduced);
    core->bound = bound;
    if (!core->literals) {
        DLM_TRY(DLM_RESIZE(core->literals, dlm_literal_count(formula)));
        memcpy(core->literals, formula->literals, dlm_literal_count(formula) * sizeof(dlm_lit));
    }
    for (uint32_t clause = 0; clause < formula->clauses; clause++)
        bring_forward(core->literals + formula->starts[clause], dlm_clause_size(formula, clause),
                      reduced, &state->work);
    return DLM_OK;
}

void dlm_release_core(dlm_core *core) {
    free(core->literals);
    free(core->reduced);
}

uint32_t dlm_core_size(const dlm_core *core, const dlm_formula *formula, uint32_t clause,
                       uint32_t most, uint64_t cost) {
    const dlm_lit *literals = core->literals + formula->starts[clause];
    const double slack = (double)cost - 1 - core->bound + TOLERANCE;
    uint32_t size =
        dlm_clause_size(formula, clause) < most ? dlm_clause_size(formula, clause) : most;
    while (size > 2 && price_of(core->reduced, literals[size - 1]) > slack)
        size--;
    return size;
}
