/* The discrete Lagrangian method as it searches clauses, carried over to rows of formulas.
 *
 * Only violated constraints propose moves, and a move takes one of their variables to where the
 * constraint is just met. The Lagrangian counts violated constraints by their multipliers, so the
 * scale of a row does not matter. At a local minimum the multipliers of the violated ones rise.
 * The objective takes part as one more constraint, which asks for a goal. Feasibility Jump
 * (Luteberget and Sartor) and Local-MIP (Lin, Zou and Cai) treat linear rows in this way. */
#ifndef DLM_REPAIR_H
#define DLM_REPAIR_H

#include "nonlinear/point.h"

typedef struct {
    double goal; /* for the objective; if infinite, the first feasible point ends the search */
    double gain; /* the share of the objective by which a goal that was met is lowered */

    /* The bounds of continuous variables, which may leave the search range. */
    const double *lower, *upper;

    /* A variable that the caller has moved and that is to stay; or their count, for none. */
    size_t held;
} dlm_repair_rules;

/* Searches from `point` for about `probes` evaluations, on a problem that has a tape. Leaves in
 * `point` the place with the fewest violated constraints, of those where some discrete variable
 * has moved. The multipliers stay with it for a later search. */
dlm_status dlm_repair_rows(dlm_run *run, const dlm_repair_rules *rules, dlm_point *point,
                           uint64_t probes);

#endif
