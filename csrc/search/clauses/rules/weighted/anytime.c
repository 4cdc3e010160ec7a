/* The self-tuning rule, `dlm`, for weighted formulas.
 *
 * As in the rule for plain formulas, tactics take turns that lengthen by iterative deepening. Each
 * has a run of its own, which it resumes with the multipliers that it had. A run that stalls moves
 * to the best assignment, and later starts afresh. The more tactics have done better than one, the
 * shorter its turns.
 *
 * It takes no assumptions. docs/methods.md describes the tactics. */
#include <math.h>
#include <stdlib.h>

#include "common/schedule.h"
#include "common/rota.h"
#include "search/clauses/combining.h"
#include "search/clauses/multipliers.h"
#include "search/clauses/rules/rule.h"
#include "search/clauses/rules/weighted/annealing.h"
#include "search/clauses/rules/weighted/decimation.h"
#include "search/clauses/rules/weighted/relaxation.h"
#include "search/clauses/rules/weighted/snapshot.h"
#include "search/clauses/rules/weighted/tabu.h"

typedef enum {
    COST_BOUND,
    ANNEALING,
    TIGHT_COST_BOUND,
    CLAUSE_WEIGHTING,
    SLOW_SOFT_WEIGHTING,
    EVEN_SOFT_WEIGHTING,
    TABU,
    TACTICS
} tactic;

static const char *const names[TACTICS] = {
    [COST_BOUND] = "cost-bound",
    [ANNEALING] = "annealing",
    [TIGHT_COST_BOUND] = "tight-cost-bound",
    [CLAUSE_WEIGHTING] = "clause-weighting",
    [SLOW_SOFT_WEIGHTING] = "slow-soft-weighting",
    [EVEN_SOFT_WEIGHTING] = "even-soft-weighting",
    [TABU] = "tabu",
};

static const dlm_relaxation_settings relaxations[TACTICS] = {
    [COST_BOUND] = {.hard_step = 1, .objective_step = 0.005, .noise = 0.1},
    [TIGHT_COST_BOUND] = {.hard_step = 0.25, .objective_step = 0.1, .noise = 0.02},
    [CLAUSE_WEIGHTING] = {.hard_step = 3, .soft_step = 1, .noise = 0.05},
    [SLOW_SOFT_WEIGHTING] = {.soft_step = 0.003, .period = 2000, .noise = 0.05},
    [EVEN_SOFT_WEIGHTING] = {.soft_step = 1, .even_step = 0.3, .period = 10},
};

#define FIRST_TURN 1000000
#define FIRST_TURN_PER_LITERAL 30
#define ROUNDS_PER_LENGTH 2
#define LONGEST_EXTENSION 4 /* times the turn's length */
#define SHARE_PER_RANK 0.4
#define LEAST_SHARE 0.08

/* Among fewer variables, keeping the better regions gains nothing. */
#define FEWEST_VARIABLES_TO_COMBINE 10000
#define WORK_PER_WORK_OF_COMBINING 30

#define STALL_TO_ADOPT_BEST 2
#define STALL_TO_RESTART 5

typedef enum { FROM_SCRATCH, FROM_BEST, FROM_SNAPSHOT } origin;

typedef struct {
    dlm_snapshot snapshot;
    dlm_relaxation relaxation;
    uint64_t bound;   /* the least cost of a solution in this run */
    uint64_t reached; /* the least cost that the tactic has found by its own effort */
    uint32_t turns;   /* of this run; 0 if the next turn begins one */
    uint32_t stall;   /* turns since it last improved */
} run;

typedef struct {
    dlm_soft_clauses objective;
    dlm_decimation decimation;
    dlm_combiner combiner;
    dlm_annealing annealing;
    uint32_t tenure; /* of the tabu search */
    run runs[TACTICS];

    const dlm_options *options;
    tactic current;
    origin origin;
    bool moving;     /* to the turn's first assignment */
    dlm_var visited; /* the last variable that has been compared with it */

    dlm_rota rota;
    double before, after;
    uint64_t turn_work, own_turns[TACTICS];
    uint64_t turns;
    uint64_t length;      /* of this turn; 0 before the first */
    uint64_t began, ends; /* on the clock of work */
    uint64_t next_look;   /* at the regions that differ from the best assignment */
    uint64_t record;      /* the least cost of the whole search */
    uint32_t stream;
    bool has_start;
} anytime_rule;

static bool applies(const anytime_rule *rule, tactic which) {
    const dlm_soft_clauses *objective = &rule->objective;
    if (dlm_leaves_out(rule->options, names[which]))
        return false;
    if (which == TABU)
        return !objective->has_hard && objective->variables <= DLM_MOST_TABU_VARIABLES;
    if (which == SLOW_SOFT_WEIGHTING || which == EVEN_SOFT_WEIGHTING)
        return !objective->has_hard;
    return objective->has_hard || which == ANNEALING;
}

static dlm_status prepare(void *self, dlm_state *state, dlm_setup *setup) {
    anytime_rule *rule = self;
    rule->stream = setup->stream;
    rule->options = setup->options;
    rule->has_start = setup->has_start;
    rule->turns = rule->length = rule->ends = 0;
    rule->moving = false;
    rule->rota = (dlm_rota){.count = TACTICS, .trial = 100000000};
    const bool keeps_regions = !dlm_leaves_out(setup->options, "regions");
    const bool is_large = state->formula->variables >= FEWEST_VARIABLES_TO_COMBINE;
    rule->next_look = keeps_regions && is_large ? 0 : UINT64_MAX;
    setup->unit = DLM_UNIT;
    DLM_TRY(dlm_survey_soft_clauses(&rule->objective, state->formula));
    for (tactic which = 0; which < TACTICS; which++) {
        rule->runs[which] = (run){.snapshot = rule->runs[which].snapshot, .reached = DLM_NO_COST};
        if (which != ANNEALING && applies(rule, which))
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

static double share_of(const anytime_rule *rule, tactic which) {
    double share = 1;
    for (tactic other = 0; other < TACTICS && rule->turns > TACTICS; other++)
        if (rule->runs[other].reached < rule->runs[which].reached)
            share *= SHARE_PER_RANK;
    return fmax(share, LEAST_SHARE);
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

/* Each thread starts with another tactic. If an ablation has left out all, any one has to do. */
static void begin_turn(anytime_rule *rule, dlm_state *state) {
    const bool uses_rota = !dlm_leaves_out(rule->options, "rota");
    if (uses_rota && rule->length)
        dlm_rota_book(&rule->rota, rule->current, state->work - rule->turn_work + 1, rule->before, rule->after);
    rule->turn_work = state->work;
    rule->before = rule->after = 0;
    const uint64_t last = rule->turns + TACTICS;
    do
        rule->current = (rule->stream + rule->turns++) % TACTICS;
    while (!applies(rule, rule->current) && rule->turns < last);
    rule->current = applies(rule, rule->current) ? rule->current : ANNEALING;
    if (uses_rota) {
        for (tactic which = 0; which < TACTICS; which++)
            rule->rota.accounts[which].first = applies(rule, which);
        rule->current = dlm_rota_next(&rule->rota, rule->stream);
    }
    const uint64_t round = uses_rota ? rule->own_turns[rule->current]++ : (rule->turns - 1) / TACTICS;
    const uint64_t first =
        FIRST_TURN + FIRST_TURN_PER_LITERAL * (uint64_t)dlm_literal_count(state->formula);
    const uint64_t full = dlm_deepened_length(first, ROUNDS_PER_LENGTH, round);
    rule->length = (uint64_t)((double)full * (uses_rota ? 0.5 : share_of(rule, rule->current)));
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
    else if (rule->current != TABU)
        own->relaxation =
            dlm_begin_relaxation(&relaxations[rule->current], &rule->objective, state);
}

static void begin_search(anytime_rule *rule, dlm_state *state) {
    run *own = &rule->runs[rule->current];
    if (own->turns)
        dlm_restore_multipliers(&own->snapshot, state);
    else
        begin_run(rule, own, state);
    rule->record = dlm_best_model_cost(state);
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
    if (state->cost < own->reached)
        own->reached = state->cost;
    if (state->cost >= rule->record)
        return;
    if (!rule->before)
        rule->before = rule->record == DLM_NO_COST ? INFINITY : (double)rule->record;
    rule->after = (double)(rule->record = state->cost);
    const uint64_t spent = state->work - rule->began;
    if (rule->current != ANNEALING && spent / LONGEST_EXTENSION < rule->length &&
        state->work + spent / 2 > rule->ends)
        rule->ends = state->work + spent / 2;
}

static void search(anytime_rule *rule, dlm_state *state) {
    run *own = &rule->runs[rule->current];
    if (rule->current == ANNEALING)
        dlm_annealing_step(&rule->annealing, state);
    else if (rule->current == TABU)
        dlm_tabu_step(&rule->tenure, state);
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
