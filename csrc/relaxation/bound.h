/* The Lagrangian bound, computed in integers.
 *
 * Each constraint has a multiplier. A positive one charges for falling short of the lower bound,
 * and a negative one for passing the upper. That of a soft clause is at most the clause's weight.
 * For any such multipliers, the least of cost plus charges over all assignments is a lower bound on
 * the cost of every model. So the bound is exact, however roughly the multipliers were computed. */
#ifndef DLM_BOUND_H
#define DLM_BOUND_H

#include "model/rows.h"

/* All in units of 2 ** -shift. Starts as all zeros. */
typedef struct {
    dlm_wide least;
    dlm_wide *reduced; /* by variable: what it adds if true, less what it adds if false */
    int shift;
} dlm_bound;

/* `multipliers` has those of the clauses and then those of the rows. Any doubles will do, since
 * they are first brought into range. Soft unit clauses are the objective, and have none. */
dlm_status dlm_evaluate_bound(dlm_bound *bound, const dlm_formula *formula,
                              const double *multipliers);

/* The least whole cost that it allows. Above the formula's total weight, there is no model. */
dlm_wide dlm_whole_bound(const dlm_bound *bound);

/* The literal of this variable that every model of at most `cost` makes true, or 0. */
dlm_lit dlm_forced_literal(const dlm_bound *bound, dlm_var variable, uint64_t cost);

static inline bool dlm_is_objective(const dlm_formula *formula, uint32_t clause) {
    return dlm_clause_size(formula, clause) <= 1 && dlm_clause_weight(formula, clause) != DLM_HARD;
}

#endif
