/* The self-tuning rule, `dlm`, for weighted formulas.
 *
 * As in the rule for plain formulas, tactics take turns that lengthen by iterative deepening.
 * Rounds alternate between fresh starts, which show what each tactic reaches by itself, and starts
 * from the best assignment. The more tactics have done better than one, the shorter its turns.
 *
 * It takes no assumptions. docs/maxsat.md describes the tactics. */
#include <stdlib.h>

#include "common/schedule.h"
#include "sat/multipliers.h"
#include "sat/rule.h"
#include "sat/rules/weighted/annealing.h"
#include "sat/rules/weighted/decimation.h"
#include "sat/rules/weighted/exchange.h"
#include "sat/rules/weighted/relaxation.h"

typedef enum {
    BOUND,
    ANNEALING,
    EXCHANGE,
    TIGHT_BOUND,
    CLAUSES,
    EAGER_EXCHANGE,
    LOOSE_BOUND,
    DRIFT,
    DECAYING,
    TACTICS
} tactic;

static const dlm_relaxation_settings relaxations[TACTICS] = {
    [BOUND] = {.hard_step = 1, .objective_step = 0.005, .noise = 0.1},
    [TIGHT_BOUND] = {.hard_step = 0.25, .objective_step = 0.1, .noise = 0.02},
    [LOOSE_BOUND] = {.hard_step = 1, .objective_step = 0.03, .noise = 0.3},
    [CLAUSES] = {.hard_step = 3, .soft_step = 1, .noise = 0.05},
    [DRIFT] = {.soft_step = 0.003, .period = 2000, .noise = 0.05},
    [DECAYING] = {.soft_step = 0.3, .period = 50, .noise = 0.02},
};

#define FIRST_TURN 1000000
#define FIRST_TURN_PER_LITERAL 30
#define ROUNDS_PER_LENGTH 2
#define LONGEST_EXTENSION 4 /* times the turn's length */
#define SHARE_PER_RANK 0.3
#define LEAST_SHARE (1.0 / 24)

typedef enum { DECIMATING, RETURNING, SEARCHING } phase;

typedef struct {
    dlm_soft_clauses objective;
    dlm_decimation decimation;
    dlm_relaxation relaxation;
    dlm_exchange exchange;
    dlm_annealing annealing;

    tactic current;
    phase phase;
    bool fresh;           /* this turn owes nothing to earlier ones */
    uint32_t trail_place; /* while returning */

    uint64_t turns;
    uint64_t began, length, ends; /* of this turn, on the clock of work */
    uint64_t bound;               /* the least cost of a solution in this turn */
    uint64_t record;              /* and in the whole search */
    uint64_t reached[TACTICS];    /* the least cost that each can claim; 0 before its first turn */
    uint32_t stream;
    bool has_start;
} anytime_rule;

static dlm_status prepare(void *self, dlm_state *state, dlm_setup *setup) {
    anytime_rule *rule = self;
    rule->stream = setup->stream;
    rule->has_start = setup->has_start;
    rule->ends = rule->turns = 0;
    rule->phase = SEARCHING;
    setup->unit = DLM_UNIT;
    DLM_TRY(dlm_survey_soft_clauses(&rule->objective, state->formula));
    if (rule->objective.all_units)
        DLM_TRY(dlm_prepare_exchange(&rule->exchange, &rule->objective, state->formula));
    return dlm_reserve_decimation(&rule->decimation, state->formula);
}

static void release(void *self) {
    anytime_rule *rule = self;
    free(rule->objective.soft.items);
    dlm_release_exchange(&rule->exchange);
    dlm_release_decimation(&rule->decimation);
}

static int32_t base_weight(const void *self, const dlm_state *state, uint32_t clause) {
    const anytime_rule *rule = self;
    if (state->formula->weights[clause] == DLM_HARD)
        return DLM_UNIT;
    return dlm_soft_weight(&rule->objective, state->formula, clause, 1);
}

static bool exchanges(tactic which) {
    return which == EXCHANGE || which == EAGER_EXCHANGE;
}

static bool applies(const dlm_soft_clauses *objective, tactic which) {
    if (which == DRIFT || which == DECAYING)
        return !objective->has_hard;
    return which == ANNEALING ||
           (objective->has_hard && (objective->all_units || !exchanges(which)));
}

static double share_of(const anytime_rule *rule, tactic which) {
    double share = 1;
    for (tactic other = 0; other < TACTICS; other++)
        if (rule->reached[other] && rule->reached[other] < rule->reached[which])
            share *= SHARE_PER_RANK;
    return fmax(share, LEAST_SHARE);
}

/* Threads start apart. */
static void begin_turn(anytime_rule *rule, dlm_state *state) {
    do
        rule->current = (rule->stream + rule->turns++) % TACTICS;
    while (!applies(&rule->objective, rule->current));
    const uint64_t turn = rule->turns - 1;
    const uint64_t first =
        FIRST_TURN + FIRST_TURN_PER_LITERAL * (uint64_t)dlm_literal_count(state->formula);
    const uint64_t full = dlm_deepened_length(first, ROUNDS_PER_LENGTH * TACTICS, turn);
    rule->length = (uint64_t)((double)full * share_of(rule, rule->current));
    rule->fresh = (turn / TACTICS + rule->has_start) % 2 == 0;
    rule->phase = rule->fresh ? DECIMATING : RETURNING;
    rule->trail_place = 0;
    if (!rule->reached[rule->current])
        rule->reached[rule->current] = DLM_NO_COST;
    dlm_scale_multipliers(state, 0, 1);
    if (rule->fresh)
        dlm_begin_decimation(&rule->decimation, state);
}

static void begin_tactic(anytime_rule *rule, dlm_state *state) {
    if (exchanges(rule->current))
        dlm_begin_exchange(&rule->exchange, &rule->objective, state,
                           rule->current == EAGER_EXCHANGE);
    else if (rule->current == ANNEALING)
        rule->annealing = dlm_begin_annealing(state, rule->length, !rule->fresh);
    else
        rule->relaxation =
            dlm_begin_relaxation(&relaxations[rule->current], &rule->objective, state);
    rule->phase = SEARCHING;
    rule->bound = DLM_NO_COST;
    rule->record = state->best.false_hard ? DLM_NO_COST : state->best.cost;
    rule->began = state->work;
    rule->ends = state->work + rule->length;
}

/* Makes one flip toward the best assignment. Gives false once it is there. */
static bool return_to_best(anytime_rule *rule, dlm_state *state) {
    while (rule->trail_place < state->best.trail.size) {
        const dlm_var variable = state->best.trail.items[rule->trail_place++];
        if (state->values[variable] != state->best.values[variable]) {
            dlm_flip(state, variable);
            return true;
        }
    }
    return false;
}

/* Due when the assignment is the turn's best solution so far. A record lengthens the turn. */
static void take_feedback(anytime_rule *rule, const dlm_state *state) {
    const bool is_record = state->cost < rule->record;
    rule->bound = state->cost;
    if ((rule->fresh || is_record) && state->cost < rule->reached[rule->current])
        rule->reached[rule->current] = state->cost;
    if (!is_record)
        return;
    rule->record = state->cost;
    const uint64_t spent = state->work - rule->began;
    if (rule->current != ANNEALING && spent / LONGEST_EXTENSION < rule->length &&
        state->work + spent / 2 > rule->ends)
        rule->ends = state->work + spent / 2;
}

static void search(anytime_rule *rule, dlm_state *state) {
    if (exchanges(rule->current))
        dlm_exchange_on(&rule->exchange, state, rule->bound);
    else if (rule->current == ANNEALING)
        dlm_anneal(&rule->annealing, state);
    else
        dlm_relax(&rule->relaxation, &rule->objective, state, rule->bound);
    if (!state->false_hard.size && state->cost < rule->bound)
        take_feedback(rule, state);
}

static void step(void *self, dlm_state *state) {
    anytime_rule *rule = self;
    if (rule->phase == SEARCHING && state->work >= rule->ends) {
        begin_turn(rule, state);
    }
    if (rule->phase == SEARCHING) {
        search(rule, state);
    } else if (!(rule->fresh ? dlm_decimate(&rule->decimation, state)
                             : return_to_best(rule, state))) {
        begin_tactic(rule, state);
        if (!state->false_hard.size)
            rule->bound = state->cost;
    }
}

const dlm_rule dlm_rule_anytime = {.name = "dlm",
                                   .weighted = true,
                                   .size = sizeof(anytime_rule),
                                   .prepare = prepare,
                                   .base_weight = base_weight,
                                   .step = step,
                                   .release = release};
