/* The self-tuning rule, `dlm`.
 *
 * No one way to raise and decay multipliers suits all formulas, and a wrong one is slower by orders
 * of magnitude. So a few tactics take turns on the same assignment, and the turns lengthen by
 * iterative deepening (Chen, 2001, section 3.2), which bounds the cost of not knowing the right
 * one. Feedback then cuts that cost in two ways: a tactic that keeps setting records keeps its
 * turn, and one that stays far behind the others gets shorter turns.
 *
 * docs/search.md has the ablation behind each of these choices. */
#include "common/schedule.h"
#include "sat/multipliers.h"
#include "sat/rule.h"
#include "sat/rules/adaptive/descent.h"
#include "sat/rules/adaptive/transfer.h"
#include "sat/rules/adaptive/walk.h"

typedef enum { EDGE, TRANSFER, SCALING, GROWTH, COLD_EDGE, HEAVY, WALK, TACTICS } tactic;

static const dlm_descent_settings descents[TACTICS] = {
    [EDGE] = {.flat_chance = 1,
              .tabu_length = 10,
              .flat_limit = 10,
              .step = DLM_UNIT / 2,
              .mobility = 0.2},
    [COLD_EDGE] = {.flat_chance = 0.15, .flat_limit = 10, .step = DLM_UNIT, .mobility = 0.14},
    [SCALING] = {.flat_chance = 1,
                 .tabu_length = 10,
                 .flat_limit = 10,
                 .step = DLM_UNIT / 2,
                 .mean = 0.1,
                 .factor = 0.5},
    [HEAVY] = {.step = DLM_UNIT, .mean = 2, .factor = 0.5},
    [GROWTH] =
        {.step = DLM_UNIT / 4, .growth = 0.25, .kick_chance = 0.005, .period = 20, .factor = 0.85},
};

/* The first turns are just long enough for the multipliers to settle. */
#define FIRST_TURN 200000
#define FIRST_TURN_PER_LITERAL 50
#define ROUNDS_PER_LENGTH 2

/* Differences of a few false clauses say little: a frozen search has the fewest of all. */
#define INSIGNIFICANT 6.0
#define LEAST_SHARE (1.0 / 16)

typedef struct {
    tactic current;
    dlm_descent descent;
    dlm_walk walk;

    uint64_t turns;
    uint64_t began, ends;     /* of this turn, on the clock of work */
    uint64_t judged_from;     /* what comes before is still the last tactic's doing */
    uint32_t record;          /* the fewest false clauses of the whole search */
    uint32_t fewest[TACTICS]; /* false clauses in each one's last turn; 0 before its first */
    uint32_t stream;
} adaptive_rule;

static dlm_status prepare(void *self, dlm_state *state, dlm_setup *setup) {
    adaptive_rule *rule = self;
    (void)state;
    rule->stream = setup->stream;
    setup->unit = DLM_UNIT;
    return DLM_OK;
}

static int32_t base_weight(const void *self, const dlm_state *state, uint32_t clause) {
    (void)self, (void)state, (void)clause;
    return DLM_UNIT;
}

/* The part of a full turn that a tactic gets, by how close it came to the best of them. */
static double share_of(const adaptive_rule *rule, tactic next) {
    uint32_t least = rule->fewest[next];
    for (tactic other = 0; other < TACTICS; other++)
        if (rule->fewest[other] && rule->fewest[other] < least)
            least = rule->fewest[other];
    const double ratio = (least + INSIGNIFICANT) / (rule->fewest[next] + INSIGNIFICANT);
    return fmax(ratio * ratio, LEAST_SHARE);
}

/* The walk opens on a formula whose clauses are all of one size. Threads start apart. */
static tactic next_tactic(const adaptive_rule *rule, const dlm_index *index) {
    const tactic first = index->shortest == index->longest ? WALK : EDGE;
    return (first + rule->stream * (uint64_t)(TACTICS / 2) + rule->turns) % TACTICS;
}

static void begin_turn(adaptive_rule *rule, dlm_state *state) {
    const tactic next = next_tactic(rule, state->index);
    const uint64_t first =
        FIRST_TURN + FIRST_TURN_PER_LITERAL * (uint64_t)dlm_literal_count(state->formula);
    const uint64_t full = dlm_deepened_length(first, ROUNDS_PER_LENGTH * TACTICS, rule->turns++);
    const uint64_t length = (uint64_t)((double)full * share_of(rule, next));

    dlm_scale_multipliers(state, 0, 1);
    dlm_set_breaks_only(state, next == WALK);
    if (next == WALK)
        dlm_begin_walk(&rule->walk, state->formula);
    rule->descent = dlm_begin_descent(&descents[next]);
    rule->current = next;
    rule->fewest[next] = UINT32_MAX;
    rule->began = state->work;
    rule->judged_from = state->work + length / 4;
    rule->ends = state->work + length;
}

static void take_feedback(adaptive_rule *rule, const dlm_state *state) {
    if (state->work >= rule->judged_from && state->false_hard.size < rule->fewest[rule->current])
        rule->fewest[rule->current] = state->false_hard.size;
    if (state->best.false_hard < rule->record) {
        const uint64_t extended = state->work + (state->work - rule->began) / 2;
        rule->ends = extended > rule->ends ? extended : rule->ends;
    }
    rule->record = state->best.false_hard;
}

static void step(void *self, dlm_state *state) {
    adaptive_rule *rule = self;
    take_feedback(rule, state);
    if (state->work >= rule->ends)
        begin_turn(rule, state);
    if (rule->current == WALK)
        dlm_walk_on(&rule->walk, state);
    else if (rule->current == TRANSFER)
        dlm_transfer(state);
    else
        dlm_descend(&rule->descent, state);
}

const dlm_rule dlm_rule_adaptive = {.name = "dlm",
                                    .size = sizeof(adaptive_rule),
                                    .prepare = prepare,
                                    .base_weight = base_weight,
                                    .step = step};
