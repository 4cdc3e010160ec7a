#include "search/clauses/multipliers.h"

#include <math.h>

static inline int32_t multiplier_at(const dlm_state *state, uint32_t position) {
    DLM_ASSERT(position < state->adjustment_count);
    const dlm_adjustment entry = state->adjustments[position];
    DLM_ASSERT(state->clauses[entry.clause].adjusted);
    return state->clauses[entry.clause].weight - entry.base;
}

/* A multiplier that reaches zero gives its position to the last entry. */
static inline void set_multiplier_at(dlm_state *state, uint32_t position, int32_t multiplier) {
    const uint32_t clause = state->adjustments[position].clause;
    dlm_shift_weight(state, clause, multiplier - multiplier_at(state, position));
    if (multiplier == 0) {
        state->clauses[clause].adjusted = false;
        state->adjustments[position] = state->adjustments[--state->adjustment_count];
    }
}

void dlm_adjust_multiplier(dlm_state *state, uint32_t clause, int32_t change) {
    dlm_clause_state *record = &state->clauses[clause];
    if (change > DLM_WEIGHT_LIMIT - record->weight)
        dlm_scale_multipliers(state, 0.5, 1);
    if (!record->adjusted) {
        record->adjusted = true;
        DLM_ASSERT(state->adjustment_count < state->clause_count);
        state->adjustments[state->adjustment_count++] = (dlm_adjustment){clause, record->weight};
    }
    dlm_shift_weight(state, clause, change);
}

void dlm_raise_multipliers(dlm_state *state, const dlm_list *clauses, int32_t step) {
    DLM_ASSERT(step >= 0);
    for (uint32_t i = 0; i < clauses->size; i++)
        dlm_adjust_multiplier(state, clauses->items[i], step);
}

void dlm_scale_multipliers(dlm_state *state, double factor, int32_t grain) {
    DLM_ASSERT(0 <= factor && factor <= 1 && grain > 0);
    /* The nudge keeps a product such as 3 * (1 / 1.5) from falling just short of its integer. */
    const double grains = factor / grain * (1 + 0x1p-40);
    for (uint32_t position = state->adjustment_count; position--;)
        set_multiplier_at(state, position,
                          (int32_t)(multiplier_at(state, position) * grains) * grain);
}

void dlm_lower_multipliers(dlm_state *state, int32_t step) {
    DLM_ASSERT(step > 0);
    for (uint32_t position = state->adjustment_count; position--;) {
        const int32_t multiplier = multiplier_at(state, position);
        if (multiplier >= 0)
            set_multiplier_at(state, position, multiplier > step ? multiplier - step : 0);
    }
}

static double weight_of(const dlm_state *state, const dlm_list *clauses) {
    double sum = 0;
    for (uint32_t i = 0; i < clauses->size; i++)
        sum += state->clauses[clauses->items[i]].weight;
    return sum;
}

dlm_summary dlm_summarise(const dlm_state *state, int32_t unit) {
    DLM_ASSERT(unit > 0);
    const bool all_adjusted = state->clause_count && state->adjustment_count == state->clause_count;
    dlm_summary summary = {.least = all_adjusted ? INFINITY : 0};
    summary.lagrangian = summary.objective =
        (weight_of(state, &state->false_hard) + weight_of(state, &state->false_soft)) / unit;
    for (uint32_t position = 0; position < state->adjustment_count; position++) {
        const double multiplier = (double)multiplier_at(state, position) / unit;
        const double penalty = fmax(multiplier, 0);
        summary.least = fmin(summary.least, penalty);
        summary.most = fmax(summary.most, penalty);
        summary.mean += penalty / state->clause_count;
        if (state->clauses[state->adjustments[position].clause].true_count == 0)
            summary.objective -= multiplier;
    }
    return summary;
}
