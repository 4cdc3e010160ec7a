/* Neighbourhoods of a model of a weighted formula, for large-neighbourhood search.
 *
 * A neighbourhood is a set of free variables, and all others keep their values. It grows from a
 * false soft clause along what repairing that clause would break: once all true literals of a
 * clause are free, its other variables are candidates. Those that a flip would force come first,
 * then those with few alternatives. So it follows gates and
 * counters without knowing them. Choosing one and moving within it visit only its own clauses. */
#ifndef DLM_NEIGHBOURHOOD_H
#define DLM_NEIGHBOURHOOD_H

#include "search/clauses/state.h"

typedef struct {
    float distance;
    dlm_var variable;
} dlm_candidate;

typedef struct {
    dlm_state state; /* the model; its clauses weigh nothing */

    /* All zeros or empty between two choices, but for `free`. */
    dlm_list free, touched;
    dlm_var *numbers;    /* by variable: its place in `free`, counted from 1 */
    uint32_t *true_free; /* by clause: one more than its true literals that are free, if touched */
    dlm_candidate *heap;
    size_t heap_size, heap_capacity;
    dlm_lit *clause;
} dlm_neighbourhood;

/* It must start as all zeros, and is to be released even on failure. */
dlm_status dlm_neighbourhood_init(dlm_neighbourhood *self, const dlm_index *index, uint64_t seed);
void dlm_neighbourhood_release(dlm_neighbourhood *self);

/* Goes to another model. */
void dlm_neighbourhood_adopt(dlm_neighbourhood *self, const dlm_value *values);

/* Frees up to `size` variables. Some soft clause must be false, and `part` empty and weighted. It
 * gets what is left of the formula over them, and `cost` what the model costs there. */
dlm_status dlm_neighbourhood_choose(dlm_neighbourhood *self, uint32_t size, dlm_formula *part,
                                    uint64_t *cost);

/* Moves to a model of the last part. */
void dlm_neighbourhood_move(dlm_neighbourhood *self, const dlm_value *values);

#endif
