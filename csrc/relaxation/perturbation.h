/* Finds models by perturbing the costs until the Lagrangian relaxation has a whole solution
 * (Wedelin, 1995; Bastert, Hummel and de Vries, 2010).
 *
 * A variable is true exactly if its reduced cost is negative. A visit to a row moves its multiplier
 * to the middle of the range in which the row holds, which alone is coordinate ascent on the bound.
 * That ends with many reduced costs near zero. So the row also pushes each term away from zero, on
 * the side that it is on. The pushes fade, and grow stronger from sweep to sweep until all rows
 * hold. Then they are eased, and grow again towards another model.
 *
 * A visit settles a whole row at once, so the search suits partitions, whose models are many flips
 * apart. It sees only those soft clauses that are units. */
#ifndef DLM_PERTURBATION_H
#define DLM_PERTURBATION_H

#include "search/rows/state.h"

typedef struct {
    dlm_var variable;
    float coefficient, inverse; /* negative where the variable's truth lowers the row's level */
    float push;
} dlm_pushed_term;

/* A row's level is the sum of the coefficients of its true terms, or of its false ones if that is
 * to be the smaller. */
typedef struct {
    double least, most; /* of the level */
    double multiplier;
} dlm_priced_row;

typedef struct {
    double key, size; /* a term's reduced cost for each unit of the level, and its units */
} dlm_offer;

/* Starts as all zeros. */
typedef struct {
    dlm_linear_state state; /* its rows and occurrences, the values, the cost and the work */
    dlm_priced_row *rows;   /* the hard ones */
    dlm_pushed_term *terms; /* by slot */
    double *reduced;        /* by variable, in units of the mean cost */
    int64_t *costs;         /* by variable: what its truth adds, in units of 2 ** `cost_shift` */
    uint32_t *order;
    double *keys;    /* scratch for a row */
    dlm_offer *heap; /* likewise */
    uint32_t violated;
    double cost; /* as an estimate, relative to that with all variables false */

    double strength, strongest_push, memory, revisits;
    uint32_t full_sweeps; /* that are still due */
    uint32_t models;

    dlm_value *best;
    double best_cost; /* infinite without a model */
} dlm_perturbation;

dlm_status dlm_perturbation_init(dlm_perturbation *search, const dlm_formula *formula,
                                 uint64_t seed, uint64_t stream, dlm_budget *budget);
void dlm_perturbation_release(dlm_perturbation *search);

/* Sweeps over the rows until the budget ends. */
void dlm_perturbation_run(dlm_perturbation *search, dlm_budget *budget);

#endif
