/* A search rule: what to do next on the flip state. Each file of rules/ defines one. */
#ifndef DLM_RULE_H
#define DLM_RULE_H

#include "search/clauses/multipliers.h"
#include "search/clauses/options.h"

typedef struct {
    const dlm_options *options;
    uint32_t stream; /* tells the threads of one run apart */
    bool has_start;  /* the caller has chosen the first assignment */
    int32_t unit;    /* set by the rule: the weight that counts as 1 */
} dlm_setup;

/* What others have found. Either array may be NULL. */
typedef struct {
    const dlm_value *values; /* an assignment, whose better regions are worth taking */
    const float *reduced;    /* each variable's reduced cost, from variable 1 on */
    double bound;            /* of the multipliers that those come from */
} dlm_advice;

/* `self` is the rule's own memory: `size` bytes that start as zeros. */
typedef struct {
    const char *name;
    bool weighted; /* the kind of formula that it is for */
    size_t size;

    /* Called before anything is attached to the state, and again whenever the formula has grown. */
    dlm_status (*prepare)(void *self, dlm_state *state, dlm_setup *setup);

    /* A clause's weight while its multiplier is zero. */
    int32_t (*base_weight)(const void *self, const dlm_state *state, uint32_t clause);

    /* One iteration. Some clause is false, and the work done is added to the state's. */
    void (*step)(void *self, dlm_state *state);

    /* The rest may be NULL. */

    /* Advice is also given, empty, after flips that no rule chose. */
    dlm_status (*advise)(void *self, dlm_state *state, dlm_advice advice);

    /* Gives true, and fills `point`, while the rule moves on a state of its own. */
    bool (*sample)(const void *self, const dlm_state *state, dlm_sample *point);

    void (*release)(void *self);
} dlm_rule;

extern const dlm_rule dlm_rule_a1, dlm_rule_a2, dlm_rule_a3, dlm_rule_greedy, dlm_rule_adaptive;
extern const dlm_rule dlm_rule_weighted_a2, dlm_rule_anytime, dlm_rule_cover, dlm_rule_cut;

/* The base weight for a rule that does not move on the flip state. */
static inline int32_t dlm_unit_weight(const void *self, const dlm_state *state, uint32_t clause) {
    (void)self, (void)state, (void)clause;
    return 1;
}

#endif
