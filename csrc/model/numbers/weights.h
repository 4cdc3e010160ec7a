/* The user's weights, which are decimal numbers, as the whole numbers that a search works with.
 *
 * A formula counts in a power of ten: the coarsest, up to 1, that holds every weight exactly. If
 * the weights would then pass their limits, it is the finest in which they do not. Weights are
 * rounded down to it, so that a lower bound stays one, and the formula keeps what is cut off. */
#ifndef DLM_WEIGHTS_H
#define DLM_WEIGHTS_H

#include "model/formula.h"
#include "model/numbers/decimal.h"

/* Says which limit `number` would pass as a weight, or gives NULL. */
const char *dlm_weight_fault(const dlm_decimal *number);

/* Turns a number that is neither negative nor at fault into the `weight` of the next clause, which
 * the caller must add. The weights so far may be restated in another unit. After a failure the
 * formula is as it was. */
dlm_status dlm_weigh_next(dlm_formula *formula, const dlm_decimal *number, uint64_t *weight);

/* As dlm_weigh_next, and adds the clause. After a failure the formula means what it meant. */
dlm_status dlm_formula_add_soft(dlm_formula *formula, const dlm_lit *literals, size_t size,
                                const dlm_decimal *number);

#endif
