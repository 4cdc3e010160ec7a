#include "relaxation/bound.h"

#include <math.h>
#include <string.h>

#include "common/memory.h"

#define FINEST_SHIFT 40
#define MOST_BITS 120 /* of any sum, which leaves room in 128 for the error of the estimate */

/* The finest unit in which nothing overflows. It is negative if the multipliers are unusable. */
static int shift_for(const dlm_formula *formula, const double *multipliers) {
    double magnitude = 1 + 2 * (double)formula->total_weight;
    for (uint32_t clause = 0; clause < formula->clauses; clause++)
        magnitude += fabs(multipliers[clause]) * (1 + dlm_clause_size(formula, clause));
    for (uint32_t row = 0; row < formula->rows.count; row++)
        magnitude += fabs(multipliers[formula->clauses + row]) *
                     (1 + (double)formula->rows.items[row].total);
    if (!isfinite(magnitude))
        return -1;
    const int shift = MOST_BITS - ilogb(magnitude);
    return shift < FINEST_SHIFT ? shift : FINEST_SHIFT;
}

/* Takes `credit` off wherever the literal is true. */
static inline void reward(dlm_bound *bound, dlm_lit literal, dlm_wide credit) {
    if (dlm_is_negated(literal))
        bound->least -= credit;
    bound->reduced[dlm_var_of(literal)] += dlm_is_negated(literal) ? credit : -credit;
}

static void charge_clause(dlm_bound *bound, const dlm_formula *formula, uint32_t clause,
                          double scaled) {
    const uint64_t weight = dlm_clause_weight(formula, clause);
    const dlm_wide most = (dlm_wide)weight << bound->shift;
    dlm_wide multiplier = scaled > 0 ? (dlm_wide)scaled : 0;
    if (weight != DLM_HARD && (multiplier > most || dlm_is_objective(formula, clause)))
        multiplier = most;
    if (!multiplier)
        return;
    bound->least += multiplier;
    DLM_EACH_LITERAL(literal, formula, clause)
        reward(bound, literal, multiplier);
}

static void charge_row(dlm_bound *bound, const dlm_rows *rows, dlm_row row, double scaled) {
    if (!scaled)
        return;
    const dlm_wide multiplier = (dlm_wide)scaled;
    bound->least += multiplier * (multiplier > 0 ? row.least : row.most);
    for (const dlm_term *term = rows->terms + row.start; row.size--; term++)
        reward(bound, term->literal, multiplier * term->coefficient);
}

dlm_status dlm_evaluate_bound(dlm_bound *bound, const dlm_formula *formula,
                              const double *multipliers) {
    DLM_TRY(DLM_RESIZE(bound->reduced, (size_t)formula->variables + 1));
    memset(bound->reduced, 0, ((size_t)formula->variables + 1) * sizeof *bound->reduced);
    bound->least = 0;
    bound->shift = shift_for(formula, multipliers);
    if (bound->shift < 0) {
        bound->shift = 0;
        return DLM_OK;
    }
    const double scale = ldexp(1, bound->shift);
    for (uint32_t clause = 0; clause < formula->clauses; clause++)
        charge_clause(bound, formula, clause, scale * multipliers[clause]);
    for (uint32_t row = 0; row < formula->rows.count; row++)
        charge_row(bound, &formula->rows, formula->rows.items[row],
                   scale * multipliers[formula->clauses + row]);
    for (dlm_var variable = 1; variable <= formula->variables; variable++)
        bound->least += bound->reduced[variable] < 0 ? bound->reduced[variable] : 0;
    return DLM_OK;
}

dlm_wide dlm_whole_bound(const dlm_bound *bound) {
    return bound->least > 0 ? ((bound->least - 1) >> bound->shift) + 1 : 0;
}

dlm_lit dlm_forced_literal(const dlm_bound *bound, dlm_var variable, uint64_t cost) {
    const dlm_wide reduced = bound->reduced[variable];
    const dlm_wide slack = ((dlm_wide)cost << bound->shift) - bound->least;
    return reduced > slack || -reduced > slack ? dlm_lit_of(variable, reduced > 0) : 0;
}
