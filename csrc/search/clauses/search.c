#include "search/clauses/search.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"

#define STEP_OVERHEAD 4 /* in units of work */

static const dlm_rule *const rules[] = {
    &dlm_rule_a1,          &dlm_rule_a2,      &dlm_rule_a3,    &dlm_rule_greedy, &dlm_rule_adaptive,
    &dlm_rule_weighted_a2, &dlm_rule_anytime, &dlm_rule_cover, &dlm_rule_cut,
};

dlm_request dlm_request_for(const char *algorithm) {
    return (dlm_request){.algorithm = algorithm,
                         .options = dlm_default_options(),
                         .max_flips = DLM_UNLIMITED,
                         .max_iterations = DLM_UNLIMITED};
}

static const dlm_rule *find_rule(const char *name, bool weighted) {
    for (size_t i = 0; i < sizeof rules / sizeof *rules; i++)
        if (rules[i]->weighted == weighted && strcmp(rules[i]->name, name) == 0)
            return rules[i];
    return NULL;
}

dlm_status dlm_search_init(dlm_search *search, const dlm_index *index, const dlm_request *request) {
    *search = (dlm_search){
        .state = {.index = index,
                  .formula = index->formula,
                  .random = dlm_random_seeded(request->seed, request->stream)},
        .progress = {.fewest_false = UINT32_MAX},
        .request = *request,
        .setup = {.options = &search->request.options,
                  .stream = request->stream,
                  .has_start = request->start_size || !isnan(request->options.start),
                  .unit = 1},
        .rule = find_rule(request->algorithm, index->formula->weighted),
    };
    if (!search->rule)
        return DLM_INVALID;
    search->memory = calloc(1, search->rule->size);
    return search->memory ? DLM_OK : DLM_NO_MEMORY;
}

void dlm_search_release(dlm_search *search) {
    if (search->memory && search->rule->release)
        search->rule->release(search->memory);
    free(search->memory);
    free(search->pins.items);
    dlm_state_release(&search->state);
}

static void publish_progress(dlm_search *search) {
    const dlm_state *state = &search->state;
    dlm_progress *progress = &search->progress;
    progress->flips = state->flips - search->imposed_flips;
    progress->iterations = state->iterations;
    progress->best_cost = state->best.cost;
    progress->best_at = state->best.at;
    progress->fewest_false = state->best.false_hard;
}

static bool has_caught_up(const dlm_search *search) {
    const dlm_state *state = &search->state;
    return search->attached && state->variable_count == state->formula->variables &&
           state->clause_count == state->formula->clauses;
}

static dlm_value first_value(dlm_search *search, dlm_var variable) {
    const dlm_request *request = &search->request;
    if (variable < request->start_size)
        return request->start[variable] != 0;
    if (request->options.start == DLM_START_ORIGIN)
        return 0;
    return dlm_random_next(&search->state.random) & 1;
}

dlm_status dlm_search_catch_up(dlm_search *search, dlm_budget *budget) {
    dlm_state *state = &search->state;
    if (has_caught_up(search))
        return DLM_OK;
    if (!dlm_index_is_current(state->index))
        return DLM_INVALID;
    search->attached = false;
    DLM_TRY(dlm_state_reserve(state));
    const uint64_t extent = (uint64_t)state->index->variables + state->index->clauses + 1;
    if (search->prepared_for != extent)
        DLM_TRY(search->rule->prepare(search->memory, state, &search->setup));
    search->prepared_for = extent;

    while (state->variable_count < state->index->variables) {
        dlm_attach_variable(state, first_value(search, state->variable_count + 1));
        if (!dlm_spend(budget, 1))
            return DLM_STOPPED;
    }
    while (state->clause_count < state->index->clauses) {
        const uint32_t clause = state->clause_count;
        dlm_attach_clause(state, search->rule->base_weight(search->memory, state, clause));
        if (!dlm_spend(budget, 1 + dlm_clause_size(state->formula, clause)))
            return DLM_STOPPED;
    }
    dlm_reset_best(state);
    publish_progress(search);
    search->attached = true;
    return DLM_OK;
}

static inline bool good_enough(const dlm_search *search) {
    return search->state.best.false_hard == 0 && search->state.best.cost <= search->request.target;
}

static inline bool is_hopeless(const dlm_search *search) {
    return search->state.refuted || search->pins_clash;
}

static inline bool should_step(const dlm_search *search) {
    const dlm_state *state = &search->state;
    return state->false_hard.size + state->false_soft.size > 0 && !good_enough(search) &&
           state->flips - search->imposed_flips < search->request.max_flips &&
           state->iterations < search->request.max_iterations;
}

bool dlm_search_succeeded(const dlm_search *search) {
    return has_caught_up(search) && !is_hopeless(search) && good_enough(search);
}

bool dlm_search_finished(const dlm_search *search) {
    return has_caught_up(search) && (is_hopeless(search) || !should_step(search));
}

/* The recount is linear in the formula, so on a large one it runs only now and then. */
static inline bool passes_checks(const dlm_state *state) {
#ifdef DLM_CHECKING
    const uint64_t interval = 1 + (uint64_t)dlm_literal_count(state->formula) / 16;
    return (state->iterations > 64 && state->iterations % interval) ||
           dlm_state_is_consistent(state);
#else
    (void)state;
    return true;
#endif
}

static dlm_status take_steps(dlm_search *search, dlm_budget *budget) {
    DLM_ASSERT(has_caught_up(search) && !is_hopeless(search));
    dlm_state *state = &search->state;
    void (*const step)(void *, dlm_state *) = search->rule->step;
    for (uint64_t booked = state->work, published = booked; should_step(search);) {
        if (!dlm_spend(budget, state->work - booked))
            return DLM_STOPPED;
        booked = state->work;
        if (booked - published >= DLM_CHECK_INTERVAL) {
            publish_progress(search);
            published = booked;
        }
        step(search->memory, state);
        state->iterations++;
        state->work += STEP_OVERHEAD;
        if (!passes_checks(state))
            return DLM_INVALID;
    }
    return DLM_OK;
}

dlm_status dlm_search_run(dlm_search *search, dlm_budget *budget) {
    DLM_TRY(dlm_search_catch_up(search, budget));
    const dlm_status status = is_hopeless(search) ? DLM_OK : take_steps(search, budget);
    publish_progress(search);
    return status;
}

dlm_status dlm_search_advise(dlm_search *search, dlm_advice advice) {
    DLM_ASSERT(search->attached);
    if (search->rule->advise && !is_hopeless(search))
        DLM_TRY(search->rule->advise(search->memory, &search->state, advice));
    publish_progress(search);
    return DLM_OK;
}

dlm_sample dlm_search_sample(const dlm_search *search) {
    const dlm_state *state = &search->state;
    dlm_sample point;
    if (search->rule->sample && search->rule->sample(search->memory, state, &point))
        return point;
    return (dlm_sample){dlm_summarise(state, search->setup.unit),
                        state->false_hard.size + state->false_soft.size, state->cost};
}

static void make_true(dlm_search *search, dlm_lit literal) {
    dlm_state *state = &search->state;
    DLM_ASSERT(dlm_var_of(literal) <= state->variable_count);
    if (dlm_is_true(state->values, literal) || state->variables[dlm_var_of(literal)].pinned)
        return;
    dlm_impose_flip(state, dlm_var_of(literal));
    search->imposed_flips++;
}

void dlm_search_prefer(dlm_search *search, const dlm_lit *literals, size_t count) {
    DLM_ASSERT(search->attached);
    for (size_t i = 0; i < count; i++)
        make_true(search, literals[i]);
    dlm_search_advise(search, (dlm_advice){0});
}

dlm_status dlm_search_assume(dlm_search *search, const dlm_lit *literals, size_t count) {
    DLM_ASSERT(search->attached);
    dlm_state *state = &search->state;
    DLM_TRY(DLM_RESERVE(search->pins.items, search->pins_capacity, count));
    while (search->pins.size)
        dlm_unpin(state, search->pins.items[--search->pins.size]);
    search->pins_clash = false;
    for (size_t i = 0; i < count; i++) {
        make_true(search, literals[i]);
        search->pins_clash |= !dlm_is_true(state->values, literals[i]);
        state->variables[dlm_var_of(literals[i])].pinned = true;
        dlm_push(&search->pins, dlm_var_of(literals[i]));
    }
    dlm_reset_best(state);
    publish_progress(search);
    return DLM_OK;
}
