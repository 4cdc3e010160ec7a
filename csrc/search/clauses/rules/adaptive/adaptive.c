/* The self-tuning rule, `dlm`.
 *
 * No one way to raise and decay multipliers suits all formulas, and a wrong one is slower by orders
 * of magnitude. So a few tactics take turns, and the turns lengthen by iterative deepening (Chen,
 * 2001, section 3.2), which bounds the cost of not knowing the right one. The sizes of the clauses
 * say which are worth a turn. Feedback then cuts the cost in two ways: a tactic that keeps setting
 * records keeps its turn, and one that stays behind the others gets shorter turns.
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

typedef enum {
    ADDITIVE_DECAY,
    TRANSFER,
    FAST_SMOOTHING,
    SLOW_SMOOTHING,
    WALK,
    WALKSAT,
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

/* The tactics in their order, and the length of their turns on each shape. */
static const struct {
    const char *name;
    tactic_kind tactic;
    double length[SHAPES];
} rota[TACTICS] = {
    // clang-format off
    {"walk",              WALK,              {0,    0.6, 3}},
    {"additive-decay",    ADDITIVE_DECAY,    {1,    1,   1}},
    {"transfer",          TRANSFER,          {1.5,  0,   0}},
    {"walksat",           WALKSAT,           {0.6,  0,   0}},
    {"slow-smoothing",    SLOW_SMOOTHING,    {1,    0.7, 0.25}},
    {"fast-smoothing",    FAST_SMOOTHING,    {0.75, 0,   0}},
    {"fastest-smoothing", FASTEST_SMOOTHING, {0.6,  0.4, 0}},
    // clang-format on
};

/* The first turns are just long enough for the multipliers to settle. */
#define FIRST_TURN 200000
#define FIRST_TURN_PER_LITERAL 50
#define ROUNDS_PER_LENGTH 2

/* A small lead in false clauses says little, as a search that cycles has the fewest of all. */
#define INSIGNIFICANT 3.0
#define LEAST_SHARE (1.0 / 16)

typedef struct {
    shape shape;
    const dlm_options *options;
    bool takes_feedback;
    uint32_t order[TACTICS]; /* places in the rota */
    uint32_t tactics;        /* in the order */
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

    dlm_rota shared;
    uint32_t place, record_before;
    uint64_t own_turns[TACTICS];
    uint64_t turns;
    uint64_t began, ends;     /* of this turn, on the clock of work */
    uint64_t judged_from;     /* what comes before is still due to the last tactic */
    uint32_t record;          /* the fewest false clauses of the whole search */
    uint32_t fewest[TACTICS]; /* false clauses in each one's last turn; 0 before its first */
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
    rule->shape = shape_of(formula);
    rule->tactics = 0;
    for (uint32_t place = 0; place < TACTICS; place++)
        if (rota[place].length[rule->shape] && !dlm_leaves_out(rule->options, rota[place].name))
            rule->order[rule->tactics++] = place;
    if (!rule->tactics) /* an ablation has left out all */
        rule->order[rule->tactics++] = 1;
}

/* The part of a full turn that a tactic gets, by how close it came to the best of them. */
static double share_of(const adaptive_rule *rule, tactic_kind tactic) {
    uint32_t least = rule->fewest[tactic];
    for (int other = 0; other < TACTICS; other++)
        if (rule->fewest[other] && rule->fewest[other] < least)
            least = rule->fewest[other];
    const double ratio = (least + INSIGNIFICANT) / (rule->fewest[tactic] + INSIGNIFICANT);
    return fmax(ratio * ratio, LEAST_SHARE);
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
    choose_tactics(rule, state->formula);
    uint32_t place = rule->order[(rule->stream + rule->turns) % rule->tactics];
    const bool uses_rota = !dlm_leaves_out(rule->options, "rota");
    if (uses_rota) {
        if (rule->turns)
            dlm_rota_book(&rule->shared, rule->place, state->work - rule->began + 1, rule->record_before, state->best.false_hard);
        rule->shared.count = TACTICS;
        rule->shared.trial = 100000000;
        for (uint32_t i = 0; i < TACTICS; i++)
            rule->shared.accounts[i].first = rota[i].length[rule->shape];
        place = rule->place = dlm_rota_next(&rule->shared, rule->stream);
        rule->record_before = rule->turns ? state->best.false_hard : 0;
    }
    const tactic_kind tactic = rota[place].tactic;
    const uint64_t first =
        FIRST_TURN + FIRST_TURN_PER_LITERAL * (uint64_t)dlm_literal_count(state->formula);
    const double full =
        (double)dlm_deepened_length(first, ROUNDS_PER_LENGTH * rule->tactics, rule->turns++);
    const double own = (double)dlm_deepened_length(first, ROUNDS_PER_LENGTH, rule->own_turns[place]++);
    const uint64_t length =
        (uint64_t)fmin(rota[place].length[rule->shape] * (uses_rota ? own : full * share_of(rule, tactic)), 0x1p62);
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
