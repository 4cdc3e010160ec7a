/* No one tactic suits all problems, so the search goes in rounds. In each, every tactic first has a
 * trial from a new assignment, which is extended while it gets nearer to a model. Then each has a
 * sequel from the best assignment of all, which is extended for as long as it improves on that. The
 * winner of the trials has the first and longest. Each round is twice as long as the last (Chen,
 * 2001, section 3.2). */
#include "sat/linear/search.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/schedule.h"
#include "sat/linear/chains.h"
#include "sat/linear/tactic.h"

#define SHORTEST_TRIAL 60000000
#define SHORTEST_TRIAL_WITHOUT_COST 200000000 /* the tactics then differ less */
#define TRIAL_PER_TERM 30

/* How much longer than a trial a sequel is: that of the winner, and those of the others. */
#define WINNER_RATIO 8
#define OTHERS_RATIO 2

static const dlm_linear_tactic all_tactics[] = {
    {.name = "pair-moves", .construction = DLM_ROW_BY_ROW, .pairs = true},
    {.name = "patient-cost", .construction = DLM_ALL_FALSE, .patience = 10},
    {.name = "greedy-start",
     .construction = DLM_GREEDY_SAVING,
     .cost_multiplier = 1,
     .pairs = true,
     .period = 10000,
     .patience = UINT32_MAX},
    {.name = "ejection-chains", .construction = DLM_ROW_BY_ROW, .pairs = true, .chains = true},
};
#define TACTICS (sizeof all_tactics / sizeof *all_tactics)

typedef struct {
    uint32_t violated;
    uint64_t cost;
} quality;

struct dlm_linear_search {
    const dlm_formula *formula;
    const dlm_request *request;
    dlm_progress *progress;

    dlm_linear_state state;
    dlm_propagator propagator;
    dlm_value *fixed;
    bool refuted;

    dlm_linear_tactic tactics[TACTICS];
    uint32_t tactic_count;

    uint64_t round;
    uint32_t runs;   /* those begun in this round: first the trials, then the sequels */
    uint32_t winner; /* of the trials, as a place among the tactics */
    const dlm_linear_tactic *tactic;
    quality reached, winning; /* in this run, and in the winner's trial */
    dlm_cooling cooling;
    uint64_t run_ends; /* on the state's count of work */
};

dlm_linear_search *dlm_linear_new(const dlm_formula *formula, const dlm_request *request,
                                  dlm_progress *progress) {
    dlm_linear_search *search = malloc(sizeof *search);
    if (!search)
        return NULL;
    *search = (dlm_linear_search){
        .formula = formula,
        .request = request,
        .progress = progress,
        .state = {.random = dlm_random_seeded(request->seed, request->stream)},
    };
    for (uint32_t place = 0; place < TACTICS; place++)
        if (!dlm_leaves_out(&request->options, all_tactics[place].name) &&
            (formula->weighted || !all_tactics[place].chains))
            search->tactics[search->tactic_count++] = all_tactics[place];
    progress->fewest_false = UINT32_MAX;
    return search;
}

void dlm_linear_free(dlm_linear_search *search) {
    if (!search)
        return;
    dlm_linear_release(&search->state);
    dlm_propagator_release(&search->propagator);
    free(search->fixed);
    free(search);
}

static void publish_progress(dlm_linear_search *search) {
    search->progress->flips = search->state.flips;
    search->progress->iterations = search->state.iterations;
    search->progress->best_cost = search->state.best.cost;
    search->progress->fewest_false = search->state.best.violated;
}

static bool is_better(quality one, quality other) {
    return one.violated != other.violated ? one.violated < other.violated : one.cost < other.cost;
}

static uint64_t trial_length(const dlm_linear_search *search) {
    const dlm_linear_state *state = &search->state;
    const bool has_cost = state->hard_count < state->row_count;
    const uint64_t shortest = has_cost ? SHORTEST_TRIAL : SHORTEST_TRIAL_WITHOUT_COST;
    const uint64_t first = shortest + TRIAL_PER_TERM * (uint64_t)state->slot_count;
    return dlm_deepened_length(first, 1, search->round);
}

static uint64_t sequel_length(const dlm_linear_search *search) {
    const bool is_winner = search->runs == search->tactic_count + 1;
    return (is_winner ? WINNER_RATIO : OTHERS_RATIO) * trial_length(search);
}

static void begin_run(dlm_linear_search *search, const dlm_linear_tactic *tactic,
                      const dlm_value *values, uint64_t length) {
    dlm_linear_state *state = &search->state;
    dlm_linear_restart(state, tactic, values);
    search->tactic = tactic;
    search->reached = (quality){dlm_violated_count(state), state->cost};
    search->run_ends = state->work + length;
    if (tactic->chains && state->best.violated)
        search->run_ends = state->work; /* without a model it would only repeat another tactic */
    else if (tactic->chains)
        search->cooling = dlm_begin_cooling(state, length);
}

/* The threads of one run take the tactics in different orders. */
static const dlm_linear_tactic *next_tactic(dlm_linear_search *search) {
    return &search->tactics[(search->request->stream + search->runs++) % search->tactic_count];
}

/* A construction cannot be resumed, so only the clock or the caller stops one, and never work. */
static dlm_status begin_trial(dlm_linear_search *search, const dlm_budget *budget) {
    dlm_budget patient = *budget;
    patient.work = DLM_UNLIMITED;
    const dlm_linear_tactic *tactic = next_tactic(search);
    DLM_TRY(dlm_construct(&search->propagator, &search->state, search->fixed, tactic->construction,
                          &patient));
    begin_run(search, tactic, search->propagator.values, trial_length(search));
    return DLM_OK;
}

static dlm_status begin_next_run(dlm_linear_search *search, const dlm_budget *budget) {
    if (search->runs <= search->tactic_count &&
        (search->runs == 1 || is_better(search->reached, search->winning))) {
        search->winner = (uint32_t)(search->tactic - search->tactics);
        search->winning = search->reached;
    }
    if (search->runs == 2 * search->tactic_count) {
        search->round++;
        search->runs = 0;
    }
    if (search->runs < search->tactic_count)
        return begin_trial(search, budget);
    const uint32_t place = (search->winner + search->runs++) % search->tactic_count;
    begin_run(search, &search->tactics[place], search->state.best.values, sequel_length(search));
    return DLM_OK;
}

static void note_progress(dlm_linear_search *search) {
    const dlm_linear_state *state = &search->state;
    const quality now = {dlm_violated_count(state), state->cost};
    if (!is_better(now, search->reached))
        return;
    if (search->runs > search->tactic_count)
        search->run_ends = state->work + sequel_length(search);
    else if (now.violated && now.violated < search->reached.violated)
        search->run_ends = state->work + trial_length(search);
    search->reached = now;
}

/* Puts the values into the propagator's array, with the fixed ones in their place. */
static const dlm_value *with_fixed(dlm_linear_search *search, const dlm_value *values,
                                   size_t size) {
    for (dlm_var variable = 1; variable <= search->state.variable_count; variable++) {
        const dlm_value fixed = search->fixed[variable];
        search->propagator.values[variable] =
            fixed != DLM_FREE ? fixed : variable < size && values[variable];
    }
    return search->propagator.values;
}

static void fix_assumptions(dlm_linear_search *search, const dlm_lit *assumptions, size_t count) {
    memset(search->fixed, DLM_FREE, (size_t)search->formula->variables + 1);
    search->refuted = false;
    for (size_t i = 0; i < count; i++) {
        dlm_value *value = &search->fixed[dlm_var_of(assumptions[i])];
        search->refuted |= *value == dlm_is_negated(assumptions[i]);
        *value = !dlm_is_negated(assumptions[i]);
    }
}

dlm_status dlm_linear_prepare(dlm_linear_search *search, const dlm_lit *assumptions, size_t count,
                              dlm_budget *budget) {
    dlm_linear_state *state = &search->state;
    const dlm_request *request = search->request;
    DLM_TRY(DLM_RESIZE(search->fixed, (size_t)search->formula->variables + 1));
    DLM_TRY(dlm_propagator_init(&search->propagator, search->formula));
    fix_assumptions(search, assumptions, count);
    search->runs = 0;
    DLM_TRY(dlm_linear_build(state, search->formula, search->fixed, budget));
    search->refuted |= !dlm_propagate_fixed(&search->propagator, state, search->fixed);
    if (search->refuted)
        return DLM_OK;
    if (search->propagator.trail.size)
        DLM_TRY(dlm_linear_build(state, search->formula, search->fixed, budget));
    if (request->start_size || request->options.start == DLM_START_ORIGIN)
        begin_run(search, next_tactic(search),
                  with_fixed(search, request->start, request->start_size), trial_length(search));
    else
        DLM_TRY(begin_trial(search, budget));
    publish_progress(search);
    return DLM_OK;
}

void dlm_linear_adopt(dlm_linear_search *search, const dlm_value *values) {
    if (search->refuted)
        return;
    dlm_linear_assign(&search->state, with_fixed(search, values, SIZE_MAX));
    if (search->runs > search->tactic_count)
        note_progress(search);
    publish_progress(search);
}

bool dlm_linear_refuted(const dlm_linear_search *search) {
    return search->refuted;
}

bool dlm_linear_succeeded(const dlm_linear_search *search) {
    return !search->state.best.violated && search->state.best.cost <= search->request->target;
}

bool dlm_linear_finished(const dlm_linear_search *search) {
    const dlm_linear_state *state = &search->state;
    return search->refuted || dlm_linear_succeeded(search) ||
           (!state->best.violated && state->best.cost == state->fixed_cost) ||
           (!dlm_violated_count(state) && !state->violated[DLM_SOFT_ROW].size) ||
           state->flips >= search->request->max_flips ||
           state->iterations >= search->request->max_iterations;
}

bool dlm_linear_passes_recount(const dlm_linear_search *search) {
    return search->refuted || dlm_linear_is_consistent(&search->state, search->formula);
}

/* The recount is linear in the formula, so on a large one it runs only now and then. */
static inline bool passes_checks(const dlm_linear_search *search) {
#ifdef DLM_CHECKING
    const dlm_linear_state *state = &search->state;
    return (state->iterations > 64 && state->iterations % (1 + state->slot_count / 16)) ||
           dlm_linear_passes_recount(search);
#else
    (void)search;
    return true;
#endif
}

static void take_step(dlm_linear_search *search) {
    dlm_linear_state *state = &search->state;
    const uint64_t flips = search->request->max_flips - state->flips;
    if (search->tactic->chains && !dlm_violated_count(state) && flips >= 2 * DLM_LONGEST_CHAIN)
        dlm_try_chain(state, &search->cooling);
    else
        dlm_linear_step(state, search->tactic,
                        search->reached.violated ? UINT64_MAX : search->reached.cost, flips);
}

static dlm_status take_steps(dlm_linear_search *search, dlm_budget *budget) {
    dlm_linear_state *state = &search->state;
    for (uint64_t booked = state->work, published = booked; !dlm_linear_finished(search);) {
        if (!dlm_spend(budget, state->work - booked))
            return DLM_STOPPED;
        booked = state->work;
        if (booked - published >= DLM_CHECK_INTERVAL) {
            publish_progress(search);
            published = booked;
        }
        if (state->work >= search->run_ends) {
            DLM_TRY(begin_next_run(search, budget));
            continue;
        }
        take_step(search);
        note_progress(search);
        if (!passes_checks(search))
            return DLM_INVALID;
    }
    return DLM_OK;
}

dlm_status dlm_linear_run(dlm_linear_search *search, dlm_budget *budget) {
    const dlm_status status = take_steps(search, budget);
    publish_progress(search);
    return status;
}

const dlm_value *dlm_linear_best(const dlm_linear_search *search) {
    return search->state.best.values;
}

uint64_t dlm_linear_work(const dlm_linear_search *search) {
    return search->state.work;
}

uint64_t dlm_linear_bound(const dlm_linear_search *search) {
    return search->state.fixed_cost;
}

dlm_summary dlm_linear_summarise(const dlm_linear_search *search, uint32_t *violated,
                                 uint64_t *cost) {
    const dlm_linear_state *state = &search->state;
    *violated = dlm_violated_count(state) + state->violated[DLM_SOFT_ROW].size;
    *cost = state->cost;
    dlm_summary summary = {.least = state->hard_count ? INFINITY : 0};
    summary.objective =
        state->cost_factor * (double)(*cost >> state->cost_shift) / DLM_PENALTY_UNIT;
    summary.lagrangian = summary.objective;
    for (const dlm_row_state *row = state->rows; row < state->rows + state->hard_count; row++) {
        summary.lagrangian += (double)dlm_penalty(row, row->activity) / DLM_PENALTY_UNIT;
        summary.least = fmin(summary.least, row->multiplier);
        summary.most = fmax(summary.most, row->multiplier);
        summary.mean += (double)row->multiplier / state->hard_count;
    }
    return summary;
}
