/* What the published rules have in common: their objective, their step, and the sweep that
 * tries variables in a predefined order (Shang, 1997, section 6.4). */
#ifndef DLM_PUBLISHED_H
#define DLM_PUBLISHED_H

#include "search/clauses/rules/rule.h"

/* The first member of each such rule's memory. */
typedef struct {
    int32_t unit, step; /* c is step / unit */
    dlm_objective objective;

    /* The sweep goes round the variables by number. To skip those that cannot improve, it keeps
     * the others in a heap, each with the lap on which the sweep will reach it. */
    uint64_t *heap;
    uint32_t heap_size;
    uint64_t place; /* the lap and variable of the last pick */
} dlm_published;

dlm_status dlm_published_prepare(dlm_published *rule, const dlm_state *state, dlm_setup *setup,
                                 double default_step);
int32_t dlm_published_weight(const void *self, const dlm_state *state, uint32_t clause);
void dlm_published_release(void *self);

/* The next improving variable in the predefined order if `in_order`, else the first in the list. */
dlm_var dlm_climb(dlm_published *rule, dlm_state *state, bool in_order);

/* Periodic scaling: every `interval` iterations, divides the multipliers by `ratio`. */
typedef struct {
    uint64_t interval;
    double ratio;
} dlm_scaling;

dlm_scaling dlm_scaling_from(const dlm_options *options, double interval, double ratio);

static inline bool dlm_scaling_is_due(const dlm_scaling *scaling, const dlm_state *state) {
    return scaling->interval && (state->iterations + 1) % scaling->interval == 0;
}

static inline uint64_t dlm_kappa_from(const dlm_options *options, const dlm_state *state) {
    return (uint64_t)dlm_given_or(options->kappa, state->index->variables / 3);
}

#endif
