/* The self-tuning rule, `dlm`, for weighted formulas.
 *
 * As in the rule for plain formulas, tactics take turns that lengthen by iterative deepening. Each
 * has a run of its own, which it resumes with the multipliers that it had. A run that stalls moves
 * to the best assignment, and later starts afresh.
 *
 * It takes no assumptions. docs/methods.md describes the tactics. */
#include <math.h>
#include <stdlib.h>

#include "common/rota.h"
#include "common/schedule.h"
#include "search/clauses/combining.h"
#include "search/clauses/multipliers.h"
#include "search/clauses/rules/rule.h"
#include "search/clauses/rules/weighted/annealing.h"
#include "search/clauses/rules/weighted/decimation.h"
#include "search/clauses/rules/weighted/relaxation.h"
#include "search/clauses/rules/weighted/snapshot.h"

typedef enum {
    COST_BOUND,
    ANNEALING,
    TIGHT_COST_BOUND,
    CLAUSE_WEIGHTING,
    SOFT_WEIGHTING,
    TACTICS
} tactic;

static const char *const names[TACTICS] = {
    [COST_BOUND] = "cost-bound",
    [ANNEALING] = "annealing",
    [TIGHT_COST_BOUND] = "tight-cost-bound",
    [CLAUSE_WEIGHTING] = "clause-weighting",
    [SOFT_WEIGHTING] = "soft-weighting",
};

static const dlm_relaxation_settings relaxations[TACTICS] = {
    [COST_BOUND] = {.hard_step = 1, .objective_step = 0.005, .noise = 0.1},
    [TIGHT_COST_BOUND] = {.hard_step = 0.25, .objective_step = 0.1, .noise = 0.02},
    [CLAUSE_WEIGHTING] = {.hard_step = 3, .soft_step = 1, .noise = 0.05},
    [SOFT_WEIGHTING] = {.soft_step = 1, .even_step = 0.3, .period = 10},
};

#define FIRST_TURN 500000
#define FIRST_TURN_PER_LITERAL 15
#define ROUNDS_PER_LENGTH 2
#define LONGEST_EXTENSION 4 /* times the turn's length */

/* Among fewer variables, keeping the better regions gains nothing. */
#define FEWEST_VARIABLES_TO_COMBINE 10000
#define WORK_PER_WORK_OF_COMBINING 30

#define STALL_TO_ADOPT_BEST 2
#define STALL_TO_RESTART 5

typedef enum { FROM_SCRATCH, FROM_BEST, FROM_SNAPSHOT } origin;

typedef struct {
    dlm_snapshot snapshot;
    dlm_relaxation relaxation;
    uint64_t bound; /* the least cost of a solution in this run */
    uint32_t turns; /* of this run; 0 if the next turn begins one */
    uint32_t stall; /* turns since it last improved */
} run;

typedef struct {
    dlm_soft_clauses objective;
    dlm_decimation decimation;
    dlm_combiner combiner;
    dlm_annealing annealing;
    run runs[TACTICS];

    tactic current;
    origin origin;
    bool moving;     /* to the turn's first assignment */
    dlm_var visited; /* the last variable that has been compared with it */

    dlm_rota rota;
    uint64_t length;              /* of this turn; 0 before the first */
    uint64_t opened, began, ends; /* on the clock of work; it begins once it has moved */
    uint64_t next_look;           /* at the regions that differ from the best assignment */
    uint64_t record;              /* the least cost of the whole search */
    uint64_t opening_record;
    uint32_t stream;
    bool has_start;
} anytime_rule;

/* Annealing stays if an ablation has left out all that would apply. */
static void choose_tactics(anytime_rule *rule, const dlm_options *options) {
    bool has_any = false;
    rule->rota = (dlm_rota){.count = TACTICS, .trial = DLM_TRIAL_OF_TACTICS};
    for (tactic which = 0; which < TACTICS; which++) {
        const bool suits =
            which == ANNEALING || rule->objective.has_hard != (which == SOFT_WEIGHTING);
        rule->rota.accounts[which].first = suits && !dlm_leaves_out(options, names[which]);
        has_any |= rule->rota.accounts[which].first > 0;
    }
    rule->rota.accounts[ANNEALING].first += !has_any;
}

static dlm_status prepare(void *self, dlm_state *state, dlm_setup *setup) {
    anytime_rule *rule = self;
    rule->stream = setup->stream;
    rule->has_start = setup->has_start;
    rule->length = rule->ends = 0;
    rule->moving = false;
    const bool keeps_regions = !dlm_leaves_out(setup->options, "regions");
    const bool is_large = state->formula->variables >= FEWEST_VARIABLES_TO_COMBINE;
    rule->next_look = keeps_regions && is_large ? 0 : UINT64_MAX;
    setup->unit = DLM_UNIT;
    DLM_TRY(dlm_survey_soft_clauses(&rule->objective, state->formula));
    choose_tactics(rule, setup->options);
    for (tactic which = 0; which < TACTICS; which++) {
        rule->runs[which] = (run){.snapshot = rule->runs[which].snapshot};
        if (which != ANNEALING && rule->rota.accounts[which].first)
            DLM_TRY(dlm_reserve_snapshot(&rule->runs[which].snapshot, state->formula));
    }
    DLM_TRY(dlm_reserve_combiner(&rule->combiner, state->formula));
    return dlm_reserve_decimation(&rule->decimation, state->formula);
}

static void release(void *self) {
    anytime_rule *rule = self;
    free(rule->objective.soft.items);
    dlm_release_combiner(&rule->combiner);
    dlm_release_decimation(&rule->decimation);
    for (tactic which = 0; which < TACTICS; which++)
        dlm_release_snapshot(&rule->runs[which].snapshot);
}

static int32_t base_weight(const void *self, const dlm_state *state, uint32_t clause) {
    const anytime_rule *rule = self;
    if (state->formula->weights[clause] == DLM_HARD)
        return DLM_UNIT;
    return dlm_soft_weight(&rule->objective, state->formula, clause, 1);
}

/* Annealing cools down in every turn, so it has no run to resume. */
static origin origin_of(const anytime_rule *rule, const run *own, uint64_t round) {
    if (round == 0 && rule->has_start)
        return FROM_BEST;
    if (rule->current == ANNEALING)
        return round % 2 ? FROM_BEST : FROM_SCRATCH;
    if (!own->turns)
        return FROM_SCRATCH;
    return own->stall == STALL_TO_ADOPT_BEST ? FROM_BEST : FROM_SNAPSHOT;
}

/* The tactic gets no credit for this: even a poor one is better in some region. */
static void keep_better_regions(anytime_rule *rule, dlm_state *state) {
    const uint64_t began = state->work;
    dlm_combine(&rule->combiner, state, state->values);
    rule->next_look = state->work + WORK_PER_WORK_OF_COMBINING * (state->work - began);
}

static void end_turn(anytime_rule *rule, dlm_state *state) {
    run *own = &rule->runs[rule->current];
    const double before =
        rule->opening_record == DLM_NO_COST ? INFINITY : (double)rule->opening_record;
    dlm_rota_book(&rule->rota, rule->current, state->work - rule->opened, before,
                  rule->record == DLM_NO_COST ? INFINITY : (double)rule->record);
    if (rule->next_look != UINT64_MAX)
        keep_better_regions(rule, state);
    if (rule->current == ANNEALING || ++own->stall > STALL_TO_RESTART) {
        own->turns = own->stall = 0;
    } else {
        own->turns++;
        dlm_save_snapshot(&own->snapshot, state);
    }
    dlm_scale_multipliers(state, 0, 1);
}

/* Each thread starts with another tactic. */
static void begin_turn(anytime_rule *rule, dlm_state *state) {
    rule->current = dlm_rota_next(&rule->rota, rule->stream);
    const uint64_t round = rule->rota.accounts[rule->current].turns;
    const uint64_t first =
        FIRST_TURN + FIRST_TURN_PER_LITERAL * (uint64_t)dlm_literal_count(state->formula);
    rule->length = dlm_deepened_length(first, ROUNDS_PER_LENGTH, round);
    rule->opened = state->work;
    rule->origin = origin_of(rule, &rule->runs[rule->current], round);
    rule->moving = true;
    rule->visited = 0;
    if (rule->origin == FROM_SCRATCH)
        dlm_begin_decimation(&rule->decimation, state);
}

/* Makes at most one flip toward the turn's first assignment. Gives false once it is there. */
static bool move_to_start(anytime_rule *rule, dlm_state *state) {
    if (rule->origin == FROM_SCRATCH)
        return dlm_decimate(&rule->decimation, state);
    const dlm_value *own = rule->runs[rule->current].snapshot.values;
    return dlm_flip_toward(state, rule->origin == FROM_BEST ? state->best.values : own,
                           &rule->visited);
}

static void begin_run(anytime_rule *rule, run *own, dlm_state *state) {
    own->bound = DLM_NO_COST;
    if (rule->current == ANNEALING)
        rule->annealing = dlm_begin_annealing(state, rule->length, rule->origin == FROM_BEST);
    else
        own->relaxation =
            dlm_begin_relaxation(&relaxations[rule->current], &rule->objective, state);
}

static void begin_search(anytime_rule *rule, dlm_state *state) {
    run *own = &rule->runs[rule->current];
    if (own->turns)
        dlm_restore_multipliers(&own->snapshot, state);
    else
        begin_run(rule, own, state);
    rule->opening_record = rule->record = dlm_best_model_cost(state);
    if (rule->origin == FROM_BEST)
        own->bound = rule->record;
    rule->moving = false;
    rule->began = state->work;
    rule->ends = state->work + rule->length;
}

/* Due when the assignment is the run's best solution so far. A record lengthens the turn. */
static void take_feedback(anytime_rule *rule, run *own, const dlm_state *state) {
    DLM_ASSERT(!state->false_hard.size && state->cost < own->bound);
    own->bound = state->cost;
    own->stall = 0;
    if (state->cost >= rule->record)
        return;
    rule->record = state->cost;
    const uint64_t spent = state->work - rule->began;
    if (rule->current != ANNEALING && spent / LONGEST_EXTENSION < rule->length &&
        state->work + spent / 2 > rule->ends)
        rule->ends = state->work + spent / 2;
}

static void search(anytime_rule *rule, dlm_state *state) {
    run *own = &rule->runs[rule->current];
    if (rule->current == ANNEALING)
        dlm_annealing_step(&rule->annealing, state);
    else
        dlm_relaxation_step(&own->relaxation, &rule->objective, state, own->bound);
    if (!state->false_hard.size && state->cost < own->bound)
        take_feedback(rule, own, state);
    if (state->work >= rule->next_look)
        keep_better_regions(rule, state);
}

static void step(void *self, dlm_state *state) {
    anytime_rule *rule = self;
    if (!rule->moving && state->work >= rule->ends) {
        if (rule->length)
            end_turn(rule, state);
        begin_turn(rule, state);
    }
    if (!rule->moving)
        search(rule, state);
    else if (!move_to_start(rule, state))
        begin_search(rule, state);
}

static dlm_status advise(void *self, dlm_state *state, dlm_advice advice) {
    anytime_rule *rule = self;
    if (advice.values)
        dlm_combine(&rule->combiner, state, advice.values);
    return DLM_OK;
}

const dlm_rule dlm_rule_anytime = {.name = "dlm",
                                   .weighted = true,
                                   .size = sizeof(anytime_rule),
                                   .prepare = prepare,
                                   .base_weight = base_weight,
                                   .step = step,
                                   .advise = advise,
                                   .release = release};
