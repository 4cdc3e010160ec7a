/* The self-tuning rule, `dlm`.
 *
 * No one way to raise and decay multipliers suits all formulas, and a wrong one is slower by orders
 * of magnitude. So a few tactics take turns, and the turns lengthen by iterative deepening (Chen,
 * 2001, section 3.2), which bounds the cost of not knowing the right one. The sizes of the clauses
 * say which are worth a turn, and one that keeps setting records keeps its turn.
 *
 * scripts/benchmarks/sat/ablation.py measures each of these choices. */
#include <stdlib.h>

#include "common/memory.h"
#include "common/rota.h"
#include "common/schedule.h"
#include "model/structure.h"
#include "search/clauses/multipliers.h"
#include "search/clauses/rules/adaptive/descent.h"
#include "search/clauses/rules/adaptive/transfer.h"
#include "search/clauses/rules/adaptive/walk.h"
#include "search/clauses/rules/rule.h"

/* In the order of their first turns. */
typedef enum {
    WALK,
    ADDITIVE_DECAY,
    TRANSFER,
    WALKSAT,
    SLOW_SMOOTHING,
    FAST_SMOOTHING,
    FASTEST_SMOOTHING,
    TACTICS
} tactic_kind;

static const dlm_descent_settings descents[TACTICS] = {
    /* A short memory that finds its own length, for colouring and random formulas. */
    [ADDITIVE_DECAY] = {.flat_limit = 10, .step = DLM_UNIT / 2, .old_share = 0.2},
    /* Hardly any memory, for planted colourings and long random clauses. */
    [FASTEST_SMOOTHING] = {.flat_limit = 10, .step = DLM_UNIT / 2, .mean_limit = 0.012},
    /* Small steps, for covers and partitions. Hardly any formula suits it badly. */
    [FAST_SMOOTHING] = {.flat_limit = 10, .step = DLM_UNIT / 5, .mean_limit = 0.15},
    /* A long memory, in which the multipliers learn which clauses are hard: parity, circuits. */
    [SLOW_SMOOTHING] = {.step = DLM_UNIT, .mean_limit = 2},
};

typedef enum { MIXED, UNIFORM, LARGE_UNIFORM, SHAPES } shape;
#define LARGE 500 /* variables */

/* Each one's first share on each shape, which scales its turns too. */
static const struct {
    const char *name;
    double share[SHAPES];
} tactics[TACTICS] = {
    // clang-format off
    [WALK]              = {"walk",              {0,    0.6, 3}},
    [ADDITIVE_DECAY]    = {"additive-decay",    {1,    1,   1}},
    [TRANSFER]          = {"transfer",          {1.5,  0,   0}},
    [WALKSAT]           = {"walksat",           {0.6,  0,   0}},
    [SLOW_SMOOTHING]    = {"slow-smoothing",    {1,    0.7, 0.25}},
    [FAST_SMOOTHING]    = {"fast-smoothing",    {0.75, 0,   0}},
    [FASTEST_SMOOTHING] = {"fastest-smoothing", {0.6,  0.4, 0}},
    // clang-format on
};

/* The first turns are just long enough for the multipliers to settle. */
#define FIRST_TURN 200000
#define FIRST_TURN_PER_LITERAL 50
#define ROUNDS_PER_LENGTH 2

typedef struct {
    const dlm_options *options;
    bool takes_feedback;
    uint32_t stream;

    tactic_kind current;
    dlm_descent descent;
    dlm_walk walk;

    /* Each tactic goes on from where its last turn ended. A walk takes long to settle on a large
     * formula, and the turns in between would undo that. */
    uint8_t *parked; /* by variable, a bit for each tactic: its value there */
    size_t parked_capacity;
    uint8_t have_parked; /* a bit for each tactic */
    dlm_var to_resume;   /* the variables up to this one have yet to get their parked values */

    dlm_rota rota;
    uint64_t began, ends;    /* of this turn, on the clock of work */
    uint32_t record;         /* the fewest false clauses of the whole search */
    uint32_t opening_record; /* the same, when this turn began */
} adaptive_rule;

_Static_assert(TACTICS <= 8, "a byte has a bit for each tactic");

static shape shape_of(const dlm_formula *formula) {
    if (!dlm_is_uniform(formula))
        return MIXED;
    return formula->variables < LARGE ? UNIFORM : LARGE_UNIFORM;
}

static dlm_status prepare(void *self, dlm_state *state, dlm_setup *setup) {
    adaptive_rule *rule = self;
    rule->options = setup->options;
    rule->takes_feedback = !dlm_leaves_out(setup->options, "feedback");
    rule->stream = setup->stream;
    rule->rota.count = TACTICS;
    rule->rota.trial = DLM_TRIAL_OF_TACTICS;
    rule->have_parked = 0;
    rule->to_resume = 0;
    setup->unit = DLM_UNIT;
    return DLM_RESERVE(rule->parked, rule->parked_capacity, (size_t)state->index->variables + 1);
}

static void release(void *self) {
    free(((adaptive_rule *)self)->parked);
}

static int32_t base_weight(const void *self, const dlm_state *state, uint32_t clause) {
    (void)self, (void)state, (void)clause;
    return DLM_UNIT;
}

/* The formula may have grown since the last turn. */
static void choose_tactics(adaptive_rule *rule, const dlm_formula *formula) {
    const shape own = shape_of(formula);
    dlm_account *accounts = rule->rota.accounts;
    bool has_any = false;
    for (tactic_kind tactic = 0; tactic < TACTICS; tactic++) {
        const bool is_left_out = dlm_leaves_out(rule->options, tactics[tactic].name);
        accounts[tactic].first = is_left_out ? 0 : tactics[tactic].share[own];
        has_any |= accounts[tactic].first > 0;
    }
    accounts[ADDITIVE_DECAY].first += !has_any; /* an ablation has left out all */
}

static void park(adaptive_rule *rule, const dlm_state *state) {
    const uint8_t bit = 1 << rule->current;
    for (dlm_var variable = 1; variable <= state->variable_count; variable++) {
        const uint8_t others = rule->have_parked ? rule->parked[variable] & ~bit : 0;
        rule->parked[variable] = others | (state->values[variable] ? bit : 0);
    }
    rule->have_parked |= bit;
}

/* Makes one flip toward the parked assignment, unless it has arrived. */
static bool resume(adaptive_rule *rule, dlm_state *state) {
    while (rule->to_resume) {
        const dlm_var variable = rule->to_resume--;
        const bool value = rule->parked[variable] >> rule->current & 1;
        if (value != state->values[variable] && !state->variables[variable].pinned) {
            dlm_impose_flip(state, variable);
            return true;
        }
    }
    return false;
}

static void begin_tactic(adaptive_rule *rule, dlm_state *state, tactic_kind tactic) {
    if (rule->ends && !dlm_leaves_out(rule->options, "own-assignments"))
        park(rule, state);
    rule->to_resume = rule->have_parked >> tactic & 1 ? state->variable_count : 0;
    dlm_scale_multipliers(state, 0, 1);
    DLM_ASSERT(!state->adjustment_count);
    dlm_set_breaks_only(state, tactic == WALK || tactic == WALKSAT);
    if (tactic == WALK)
        dlm_begin_walk(&rule->walk, state->formula);
    rule->descent = dlm_begin_descent(descents[tactic]);
    if (dlm_leaves_out(rule->options, "adaptive-period"))
        rule->descent.settings.old_share = 0;
    rule->current = tactic;
}

/* Each thread starts at another place in the order. */
static void begin_turn(adaptive_rule *rule, dlm_state *state) {
    if (rule->ends)
        dlm_rota_book(&rule->rota, rule->current, state->work - rule->began, rule->opening_record,
                      state->best.false_hard);
    /* The first descent is no merit of the tactic that makes it. */
    rule->opening_record = rule->ends ? state->best.false_hard : 0;
    choose_tactics(rule, state->formula);
    begin_tactic(rule, state, dlm_rota_next(&rule->rota, rule->stream));
    const dlm_account *own = &rule->rota.accounts[rule->current];
    const uint64_t first =
        FIRST_TURN + FIRST_TURN_PER_LITERAL * (uint64_t)dlm_literal_count(state->formula);
    const double full = (double)dlm_deepened_length(first, ROUNDS_PER_LENGTH, own->turns);
    rule->began = state->work;
    rule->ends = state->work + (uint64_t)fmin(own->first * full, 0x1p62);
}

static void take_feedback(adaptive_rule *rule, const dlm_state *state) {
    if (state->best.false_hard < rule->record) {
        const uint64_t extended = state->work + (state->work - rule->began) / 2;
        rule->ends = extended > rule->ends ? extended : rule->ends;
    }
    rule->record = state->best.false_hard;
}

static void step(void *self, dlm_state *state) {
    DLM_ASSERT(state->false_hard.size > 0 && !state->false_soft.size);
    adaptive_rule *rule = self;
    if (resume(rule, state))
        return;
    if (state->work >= rule->ends)
        begin_turn(rule, state);
    if (rule->takes_feedback)
        take_feedback(rule, state);
    if (rule->current == WALK)
        dlm_probsat_step(&rule->walk, state);
    else if (rule->current == WALKSAT)
        dlm_walksat_step(&rule->walk, state);
    else if (rule->current == TRANSFER)
        dlm_transfer_step(state);
    else
        dlm_descent_step(&rule->descent, state);
}

const dlm_rule dlm_rule_adaptive = {.name = "dlm",
                                    .size = sizeof(adaptive_rule),
                                    .prepare = prepare,
                                    .base_weight = base_weight,
                                    .step = step,
                                    .release = release};
