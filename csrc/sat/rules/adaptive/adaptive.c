/* The self-tuning rule, `dlm`.
 *
 * No one way to raise and decay multipliers suits all formulas, and a wrong one is slower by orders
 * of magnitude. So a few tactics take turns on the same assignment, and the turns lengthen by
 * iterative deepening (Chen, 2001, section 3.2), which bounds the cost of not knowing the right
 * one. Feedback then cuts that cost in two ways: a tactic that keeps setting records keeps its
 * turn, and one that stays behind the others gets shorter turns.
 *
 * docs/results/sat.md has the ablation behind each of these choices. */
#include "common/schedule.h"
#include "sat/multipliers.h"
#include "sat/rule.h"
#include "sat/rules/adaptive/descent.h"
#include "sat/rules/adaptive/transfer.h"
#include "sat/rules/adaptive/walk.h"

/* The tactics are the first parts that options.h names. */
#define TACTICS (DLM_WALK + 1)

static const dlm_descent_settings descents[TACTICS] = {
    /* A short memory, for colouring and random formulas. */
    [DLM_ADDITIVE_DECAY] = {.flat_limit = 10, .step = DLM_UNIT / 2, .old_share = 0.2},
    /* Few formulas suit this best, and hardly any suit it badly. */
    [DLM_FAST_SMOOTHING] = {.flat_limit = 10, .step = DLM_UNIT / 2, .mean_limit = 0.1},
    /* A long memory, in which the multipliers learn which clauses are hard: parity, circuits. */
    [DLM_SLOW_SMOOTHING] = {.step = DLM_UNIT, .mean_limit = 2},
};

/* The first turns are just long enough for the multipliers to settle. */
#define FIRST_TURN 200000
#define FIRST_TURN_PER_LITERAL 50
#define ROUNDS_PER_LENGTH 2

/* A small lead in false clauses says little, as a search that cycles has the fewest of all. */
#define INSIGNIFICANT 3.0
#define LEAST_SHARE (1.0 / 16)

#define WALK_LEAST_VARIABLES 500
#define WALK_LEAST_UNIFORMITY 0.95

typedef struct {
    dlm_part order[TACTICS], omitted;
    uint32_t tactics; /* in the order */
    uint32_t stream;

    dlm_part current;
    dlm_descent descent;
    dlm_walk walk;

    uint64_t turns;
    uint64_t began, ends;     /* of this turn, on the clock of work */
    uint64_t judged_from;     /* what comes before is still due to the last tactic */
    uint32_t record;          /* the fewest false clauses of the whole search */
    uint32_t fewest[TACTICS]; /* false clauses in each one's last turn; 0 before its first */
} adaptive_rule;

/* Whether the formula is large, with nearly all its clauses of one size. */
static bool suits_walk(const dlm_index *index) {
    return index->variables >= WALK_LEAST_VARIABLES &&
           dlm_literal_count(index->formula) >=
               WALK_LEAST_UNIFORMITY * index->longest * index->clauses;
}

static dlm_status prepare(void *self, dlm_state *state, dlm_setup *setup) {
    static const dlm_part all[] = {DLM_WALK, DLM_ADDITIVE_DECAY, DLM_TRANSFER, DLM_SLOW_SMOOTHING,
                                   DLM_FAST_SMOOTHING};
    adaptive_rule *rule = self;
    rule->omitted = (dlm_part)dlm_given_or(setup->options->without, DLM_PARTS);
    rule->stream = setup->stream;
    rule->tactics = 0;
    for (int i = 0; i < TACTICS; i++)
        if (all[i] != rule->omitted && (all[i] != DLM_WALK || suits_walk(state->index)))
            rule->order[rule->tactics++] = all[i];
    setup->unit = DLM_UNIT;
    return DLM_OK;
}

static int32_t base_weight(const void *self, const dlm_state *state, uint32_t clause) {
    (void)self, (void)state, (void)clause;
    return DLM_UNIT;
}

/* The part of a full turn that a tactic gets, by how close it came to the best of them. */
static double share_of(const adaptive_rule *rule, dlm_part tactic) {
    uint32_t least = rule->fewest[tactic];
    for (int other = 0; other < TACTICS; other++)
        if (rule->fewest[other] && rule->fewest[other] < least)
            least = rule->fewest[other];
    const double ratio = (least + INSIGNIFICANT) / (rule->fewest[tactic] + INSIGNIFICANT);
    return fmax(ratio * ratio, LEAST_SHARE);
}

static void begin_tactic(adaptive_rule *rule, dlm_state *state, dlm_part tactic) {
    dlm_scale_multipliers(state, 0, 1);
    DLM_ASSERT(!state->adjustment_count);
    dlm_set_breaks_only(state, tactic == DLM_WALK);
    if (tactic == DLM_WALK)
        dlm_begin_walk(&rule->walk, state->formula);
    rule->descent = dlm_begin_descent(descents[tactic]);
    if (rule->omitted == DLM_ADAPTIVE_PERIOD)
        rule->descent.settings.old_share = 0;
    rule->current = tactic;
}

/* Each thread starts at another place in the order. */
static void begin_turn(adaptive_rule *rule, dlm_state *state) {
    DLM_ASSERT(0 < rule->tactics && rule->tactics <= TACTICS);
    const dlm_part tactic = rule->order[(rule->stream + rule->turns) % rule->tactics];
    const uint64_t first =
        FIRST_TURN + FIRST_TURN_PER_LITERAL * (uint64_t)dlm_literal_count(state->formula);
    const uint64_t full =
        dlm_deepened_length(first, ROUNDS_PER_LENGTH * rule->tactics, rule->turns++);
    const uint64_t length = (uint64_t)((double)full * share_of(rule, tactic));
    begin_tactic(rule, state, tactic);
    rule->fewest[tactic] = 0;
    rule->began = state->work;
    rule->judged_from = state->work + length / 4;
    rule->ends = state->work + length;
}

static void take_feedback(adaptive_rule *rule, const dlm_state *state) {
    uint32_t *fewest = &rule->fewest[rule->current];
    if (state->work >= rule->judged_from && (!*fewest || state->false_hard.size < *fewest))
        *fewest = state->false_hard.size;
    if (state->best.false_hard < rule->record) {
        const uint64_t extended = state->work + (state->work - rule->began) / 2;
        rule->ends = extended > rule->ends ? extended : rule->ends;
    }
    rule->record = state->best.false_hard;
}

static void step(void *self, dlm_state *state) {
    DLM_ASSERT(state->false_hard.size > 0 && !state->false_soft.size);
    adaptive_rule *rule = self;
    if (state->work >= rule->ends)
        begin_turn(rule, state);
    if (rule->omitted != DLM_FEEDBACK)
        take_feedback(rule, state);
    if (rule->current == DLM_WALK)
        dlm_walk_step(&rule->walk, state);
    else if (rule->current == DLM_TRANSFER)
        dlm_transfer_step(state);
    else
        dlm_descent_step(&rule->descent, state);
}

const dlm_rule dlm_rule_adaptive = {.name = "dlm",
                                    .size = sizeof(adaptive_rule),
                                    .prepare = prepare,
                                    .base_weight = base_weight,
                                    .step = step};
