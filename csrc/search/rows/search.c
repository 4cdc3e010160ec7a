/* No one tactic suits all problems, so they take turns, which grow from round to round (Chen, 2001,
 * section 3.2). Multipliers take long to learn, so each tactic resumes with its own, and with its
 * own assignment. A tactic that stalls starts over, by turns from the best assignment of all and
 * from a new one. */
#include "search/rows/search.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/rota.h"
#include "common/schedule.h"
#include "search/rows/chains.h"
#include "search/rows/tactic.h"

#define SHORTEST_TURN 60000000
#define SHORTEST_TURN_WITHOUT_COST 200000000 /* the tactics then differ less */
#define TURN_PER_TERM 30
#define ROUNDS_TO_DOUBLE 2

static const dlm_linear_tactic all_tactics[] = {
    {.name = "pair-moves", .construction = DLM_ROW_BY_ROW, .pairs = true},
    {.name = "patient-cost", .construction = DLM_ALL_FALSE, .patience = 10},
    {.name = "greedy-start",
     .construction = DLM_GREEDY_SAVING,
     .cost_multiplier = 1,
     .pairs = true,
     .period = 10000,
     .patience = UINT32_MAX},
    {.name = "free-descent",
     .construction = DLM_GREEDY_SAVING,
     .cost_multiplier = 1,
     .undoes = true,
     .patience = UINT32_MAX},
    {.name = "ejection-chains", .by_chains = true, .pairs = true},
};
#define TACTICS (sizeof all_tactics / sizeof *all_tactics)
#define LAST_RESORT 3 /* the place of the one that stays if an ablation leaves out all */

typedef struct {
    uint32_t violated;
    uint64_t cost;
} quality;

/* A tactic, and the run that it is in. */
typedef struct {
    dlm_linear_tactic tactic;
    dlm_bookmark bookmark; /* where its last turn ended */
    uint32_t runs;
    quality reached;
    uint64_t work, improved_at; /* in this run */
} contender;

struct dlm_linear_search {
    const dlm_formula *formula;
    const dlm_request *request;
    dlm_progress *progress;

    dlm_linear_state state;
    dlm_propagator propagator;
    dlm_value *fixed;
    bool refuted;

    contender contenders[TACTICS];
    contender *current;
    dlm_rota rota;

    uint64_t turns;
    uint64_t turn_began, turn_ends; /* on the state's count of work */
    quality record;                 /* of the best assignment, when it was last looked at */
    quality opening_record;         /* what this turn has to beat to gain */
    dlm_cooling cooling;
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
        .rota = {.trial = DLM_TRIAL_OF_TACTICS},
    };
    for (uint32_t place = 0; place < TACTICS; place++)
        if (!dlm_leaves_out(&request->options, all_tactics[place].name) ||
            (place == LAST_RESORT && !search->rota.count))
            search->contenders[search->rota.count++].tactic = all_tactics[place];
    progress->fewest_false = UINT32_MAX;
    return search;
}

void dlm_linear_free(dlm_linear_search *search) {
    if (!search)
        return;
    dlm_linear_release(&search->state);
    dlm_propagator_release(&search->propagator);
    for (uint32_t place = 0; place < search->rota.count; place++)
        dlm_bookmark_release(&search->contenders[place].bookmark);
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

static uint64_t turn_length(const dlm_linear_search *search) {
    const dlm_linear_state *state = &search->state;
    const bool has_cost = state->hard_count < state->row_count;
    const uint64_t shortest = has_cost ? SHORTEST_TURN : SHORTEST_TURN_WITHOUT_COST;
    const uint64_t first = shortest + TURN_PER_TERM * (uint64_t)state->slot_count;
    return dlm_deepened_length(first, ROUNDS_TO_DOUBLE * search->rota.count, search->turns);
}

static quality quality_of_best(const dlm_linear_state *state) {
    return (quality){state->best.violated, state->best.cost};
}

static void begin_run(dlm_linear_search *search, const dlm_value *values) {
    dlm_linear_state *state = &search->state;
    contender *current = search->current;
    dlm_linear_restart(state, &current->tactic, values);
    current->runs++;
    current->reached = (quality){dlm_violated_count(state), state->cost};
    current->work = current->improved_at = 0;
}

/* A construction cannot be resumed, so only the clock or the caller stops one, and never work. */
static dlm_status begin_new_run(dlm_linear_search *search, const dlm_budget *budget) {
    dlm_budget patient = *budget;
    patient.work = DLM_UNLIMITED;
    DLM_TRY(dlm_construct(&search->propagator, &search->state, search->fixed,
                          search->current->tactic.construction, &patient));
    begin_run(search, search->propagator.values);
    return DLM_OK;
}

static bool has_stalled(const dlm_linear_search *search, const contender *one) {
    const uint64_t idle = one->work - one->improved_at;
    return idle >= one->improved_at && idle >= turn_length(search);
}

static void open_turn(dlm_linear_search *search) {
    search->turn_began = search->state.work;
    search->turn_ends = search->turn_began + turn_length(search);
    search->opening_record = search->record = quality_of_best(&search->state);
}

/* Before the first solution, a gain is in the violated rows. */
static void book_turn(dlm_linear_search *search) {
    const quality was = search->opening_record, now = search->record;
    const uint64_t work = search->state.work - search->turn_began;
    const double cost_before = was.violated ? INFINITY : (double)was.cost;
    search->current->work += work;
    dlm_rota_book(&search->rota, (uint32_t)(search->current - search->contenders), work,
                  now.violated ? was.violated : cost_before,
                  now.violated ? now.violated : (double)now.cost);
}

/* The threads of one run take the tactics in different orders. */
static void pass_on(dlm_linear_search *search) {
    dlm_rota *rota = &search->rota;
    const bool has_solution = search->turns++ && !search->state.best.violated;
    for (uint32_t place = 0; place < rota->count; place++)
        rota->accounts[place].first = has_solution || !search->contenders[place].tactic.by_chains;
    search->current = &search->contenders[dlm_rota_next(rota, search->request->stream)];
}

static dlm_status begin_next_turn(dlm_linear_search *search, const dlm_budget *budget) {
    dlm_linear_state *state = &search->state;
    book_turn(search);
    DLM_TRY(dlm_leave_bookmark(&search->current->bookmark, state));
    pass_on(search);
    contender *next = search->current;
    const bool anneals = next->tactic.by_chains;
    if (next->runs && !anneals && !has_stalled(search, next))
        dlm_resume_at(state, &next->bookmark);
    else if (anneals || next->runs % 2)
        begin_run(search, state->best.values);
    else
        DLM_TRY(begin_new_run(search, budget));
    open_turn(search);
    if (anneals)
        search->cooling = dlm_begin_cooling(state, turn_length(search));
    return DLM_OK;
}

static void note_progress(dlm_linear_search *search) {
    const dlm_linear_state *state = &search->state;
    contender *current = search->current;
    const quality now = {dlm_violated_count(state), state->cost};
    if (!is_better(now, current->reached))
        return;
    current->reached = now;
    current->improved_at = current->work + state->work - search->turn_began;
    if (is_better(now, search->record))
        search->record = now;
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
    search->turns = 0;
    DLM_TRY(dlm_linear_build(state, search->formula, search->fixed, budget));
    search->refuted |= !dlm_propagate_fixed(&search->propagator, state, search->fixed);
    if (search->refuted)
        return DLM_OK;
    if (search->propagator.trail.size)
        DLM_TRY(dlm_linear_build(state, search->formula, search->fixed, budget));
    pass_on(search);
    if (request->start_size || request->options.start == DLM_START_ORIGIN)
        begin_run(search, with_fixed(search, request->start, request->start_size));
    else
        DLM_TRY(begin_new_run(search, budget));
    open_turn(search);
    publish_progress(search);
    return DLM_OK;
}

void dlm_linear_adopt(dlm_linear_search *search, const dlm_value *values) {
    if (search->refuted)
        return;
    dlm_linear_assign(&search->state, with_fixed(search, values, SIZE_MAX));
    search->opening_record = search->record = quality_of_best(&search->state);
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
    const contender *current = search->current;
    if (current->tactic.by_chains && !dlm_violated_count(state) && flips >= 2 * DLM_LONGEST_CHAIN)
        dlm_try_chain(state, &search->cooling);
    else
        dlm_linear_step(state, &current->tactic,
                        current->reached.violated ? UINT64_MAX : current->reached.cost, flips);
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
        if (state->work >= search->turn_ends) {
            DLM_TRY(begin_next_turn(search, budget));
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
        const double multiplier = fmax(row->multipliers[DLM_LACK], row->multipliers[DLM_EXCESS]);
        summary.least = fmin(summary.least, multiplier);
        summary.most = fmax(summary.most, multiplier);
        summary.mean += multiplier / state->hard_count;
    }
    return summary;
}
