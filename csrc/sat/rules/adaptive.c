/* The self-tuning rule: iterative deepening (Chen, 2001, section 3.2) over periods of decay. */
#include "common/schedule.h"
#include "sat/rule.h"
#include "sat/rules/tactics.h"

static const uint32_t periods[] = {10, 5, 36};
#define PERIODS (sizeof periods / sizeof *periods)

typedef struct {
    dlm_descent descent;
    uint64_t turns, turn_ends;
} adaptive_rule;

static dlm_status prepare(void *self, dlm_state *state, dlm_setup *setup) {
    (void)self, (void)state;
    setup->unit = DLM_UNIT;
    return DLM_OK;
}

static int32_t base_weight(const void *self, const dlm_state *state, uint32_t clause) {
    (void)self, (void)state, (void)clause;
    return DLM_UNIT;
}

static void step(void *self, dlm_state *state) {
    adaptive_rule *rule = self;
    if (state->work >= rule->turn_ends) {
        rule->descent.settings =
            (dlm_descent_settings){DLM_UNIT, 0.15, periods[rule->turns % PERIODS]};
        rule->turn_ends = state->work + dlm_deepened_length(1000000, PERIODS, rule->turns++);
    }
    dlm_descend(&rule->descent, state);
}

const dlm_rule dlm_rule_adaptive = {.name = "dlm",
                                    .size = sizeof(adaptive_rule),
                                    .prepare = prepare,
                                    .base_weight = base_weight,
                                    .step = step};
