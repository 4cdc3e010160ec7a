#include "search/cover/exchange.h"

#include <math.h>
#include <stdlib.h>

#include "common/memory.h"
#include "common/schedule.h"

/* A phase goes on from the best assignment with fresh weights, until it stalls. */
typedef struct {
    uint32_t weight; /* at first; an ascent adds 1 */
    uint32_t core;   /* the sets of a clause that are compared, once there are prices */
    bool pairs;      /* a set is judged with the one to drop after it */
    bool raises_all; /* an ascent raises every false clause, and not only one */
    bool smooths;    /* and `weight` is then for each clause that a set has on average */
} style;

/* Weights that only grow suit structured problems, and smoothed ones suit random problems. */
static const style styles[] = {
    {.weight = 1, .core = 2 * DLM_SHORTEST_CORE, .pairs = true},
    {.weight = 5, .core = 2 * DLM_SHORTEST_CORE, .pairs = true, .smooths = true},
    {.weight = 10, .core = DLM_LONGEST_CORE, .pairs = true},
    {.weight = 1, .core = DLM_SHORTEST_CORE, .raises_all = true},
    {.weight = 30, .core = 2 * DLM_SHORTEST_CORE, .pairs = true, .raises_all = true},
};
#define STYLES (sizeof styles / sizeof *styles)

/* Where a set has this many clauses on average, the first two styles do badly, and are left out. */
#define DENSE 100
#define FIRST_STYLE_IF_DENSE 2

#define SMOOTHING 0.7         /* each time that there have been as many ascents as hard clauses */
#define SETTLING 12           /* smoothings, before which such a phase is not judged */
#define PATIENCE_AFTER_GAIN 4 /* times as much, for the style that made the last gain */

#define FIRST_PATIENCE 2000000
#define FIRST_PATIENCE_PER_LITERAL 60
#define PART_TO_STALL 8
#define MOST_WEIGHT (UINT32_C(1) << 31) /* of all clauses together, so no loss overflows */
#define MOST_CANDIDATES 2000
#define MOST_TO_RAISE 1000

#define CACHED_CLAUSES 200000
#define PREFETCHED_SETS 16
#define PREFETCHED_PER_SET 64

/* Looking at the regions is to take a small part of the work. */
#define WORK_BETWEEN_LOOKS 10000
#define WORK_PER_WORK_OF_LOOK 6

dlm_status dlm_prepare_exchange(dlm_exchange *exchange, const dlm_index *index) {
    dlm_release_core(&exchange->core);
    *exchange = (dlm_exchange){.cover = exchange->cover, .critical = exchange->critical};
    for (uint32_t clause = 0; clause < index->clauses; clause++)
        exchange->hard_clauses += index->formula->weights[clause] == DLM_HARD;
    DLM_TRY(DLM_RESIZE(exchange->critical, (size_t)index->clauses + 1));
    return dlm_prepare_cover(&exchange->cover, index);
}

void dlm_release_exchange(dlm_exchange *exchange) {
    dlm_release_cover(&exchange->cover);
    dlm_release_core(&exchange->core);
    free(exchange->critical);
}

static const style *style_of(const dlm_exchange *exchange) {
    return &styles[exchange->style];
}

/* Choosing a set */

/* The least loss for its cost that one of the sets with these critical clauses would be left with,
 * if those clauses were covered again. */
static float least_loss(dlm_cover *cover, const uint32_t *critical, uint32_t count, float least) {
    for (uint32_t i = 0; i < count; i++) {
        const dlm_cover_clause *clause = &cover->clauses[critical[i]];
        dlm_cover_set *set = &cover->sets[clause->critical];
        const float loss = (float)(set->loss - (set->shared += clause->weight)) * set->per_cost;
        least = loss < least && set->per_cost > 0 ? loss : least;
    }
    for (uint32_t i = 0; i < count; i++)
        cover->sets[cover->clauses[critical[i]].critical].shared = 0;
    return least;
}

/* What taking a set gains for its cost. If `loss` is a number, the next drop counts against that.
 */
static inline float merit_of(dlm_exchange *exchange, dlm_state *state, dlm_var variable,
                             float loss) {
    dlm_cover *cover = &exchange->cover;
    const dlm_cover_set *set = &cover->sets[variable];
    const uint32_t *next = cover->arena + set->list.start, *const end = next + set->list.size;
    uint32_t *const critical = exchange->critical, count = 0;
    uint32_t gain = 0;
    for (; next != end; next++) {
        const dlm_cover_clause *clause = &cover->clauses[critical[count] = *next];
        gain += clause->true_count ? 0 : clause->weight;
        count += clause->true_count == 1;
    }
    state->work += 4 + set->list.size / 2 + (isnan(loss) ? 0 : count);
    const float merit = (float)gain * set->per_cost;
    return isnan(loss) ? merit : merit - least_loss(cover, critical, count, loss);
}

static float loss_to_come(dlm_exchange *exchange, const dlm_state *state) {
    if (!style_of(exchange)->pairs || state->best.false_hard)
        return NAN;
    dlm_release_newest(&exchange->cover);
    const dlm_var variable = dlm_least_useful(&exchange->cover);
    const dlm_cover_set *set = &exchange->cover.sets[variable];
    return variable ? (float)set->loss * set->per_cost : NAN;
}

/* Where the clauses outgrow the cache, those of all candidates are fetched at once. Unless this is
 * inlined, GCC finds that it has no effect, and removes it. */
static inline __attribute__((always_inline)) void
prefetch_candidates(const dlm_cover *cover, const dlm_lit *literals, uint32_t size) {
    size = size < PREFETCHED_SETS ? size : PREFETCHED_SETS;
    for (uint32_t i = 0; i < size; i++)
        __builtin_prefetch(cover->arena + cover->sets[dlm_var_of(literals[i])].list.start);
    for (uint32_t i = 0; i < size; i++) {
        const dlm_span list = cover->sets[dlm_var_of(literals[i])].list;
        for (uint32_t j = 0; j < list.size && j < PREFETCHED_PER_SET; j++)
            __builtin_prefetch(&cover->clauses[cover->arena[list.start + j]]);
    }
}

/* The best set of a random false clause, and the longest unflipped among equals. The one that has
 * just been dropped is the last choice. */
static dlm_var pick_to_take(dlm_exchange *exchange, dlm_state *state) {
    dlm_cover *cover = &exchange->cover;
    const uint32_t clause = dlm_random_item(state, &cover->false_clauses);
    const dlm_lit *literals = dlm_clause_begin(state->formula, clause);
    uint32_t size = dlm_clause_size(state->formula, clause);
    if (exchange->core.literals) {
        literals = exchange->core.literals + state->formula->starts[clause];
        const uint64_t cost = dlm_best_model_cost(state);
        size =
            dlm_core_size(&exchange->core, state->formula, clause, style_of(exchange)->core, cost);
    } else if (size > MOST_CANDIDATES) {
        literals += dlm_random_below(&state->random, size - MOST_CANDIDATES + 1);
        size = MOST_CANDIDATES;
    }
    if (state->clause_count > CACHED_CLAUSES)
        prefetch_candidates(cover, literals, size);
    const float loss = loss_to_come(exchange, state);
    dlm_var best = dlm_var_of(literals[0]);
    float best_merit = -INFINITY;
    for (uint32_t i = 0; i < size; i++) {
        const dlm_var set = dlm_var_of(literals[i]);
        const uint32_t age = cover->sets[set].age;
        if (age && age == cover->time)
            continue;
        const float merit = merit_of(exchange, state, set, loss);
        if (merit > best_merit || (merit == best_merit && age < cover->sets[best].age)) {
            best = set;
            best_merit = merit;
        }
    }
    return best;
}

/* Keeping what has been gained */

static void undo_region(dlm_cover *cover, dlm_state *state, const dlm_list *region) {
    for (uint32_t i = 0; i < region->size; i++) {
        const dlm_var set = region->items[i];
        if (!dlm_is_taken(cover, set))
            dlm_cover_take(cover, state, set);
        else if (cover->costs[set])
            dlm_cover_drop(cover, state, set);
    }
}

/* Hands over each region that is no worse than in the best assignment, and undoes each that is not
 * even cheaper. What is left are the places where the search is trying to save a set. */
static void look_at_regions(dlm_exchange *exchange, dlm_combiner *combiner, dlm_state *state) {
    dlm_cover *cover = &exchange->cover;
    const uint64_t began = state->work, cost = state->best.cost;
    if (state->best.false_hard && !cover->false_clauses.size)
        dlm_take_whole(state, cover->values, cover->cost);
    dlm_begin_combining(combiner, state);
    for (uint32_t i = 0; i < cover->trail.size; i++) {
        const dlm_var set = cover->trail.items[i];
        if (!dlm_opens_region(combiner, state, cover->values, set))
            continue;
        const dlm_change change = dlm_trace_region(combiner, state, cover->values, set);
        if (!dlm_offer_region(combiner, state, change) && change.added >= change.saved)
            undo_region(cover, state, &combiner->region);
    }
    state->work += cover->trail.size;
    for (uint32_t i = cover->trail.size; i--;) {
        const dlm_var set = cover->trail.items[i];
        if (!(cover->sets[set].in_trail = cover->values[set] != state->best.values[set]))
            dlm_drop(&cover->trail, i);
    }
    if (state->best.cost != cost) {
        exchange->improved = exchange->clock;
        exchange->last_to_gain = exchange->style;
    }
    exchange->next_look =
        exchange->clock + WORK_BETWEEN_LOOKS + (1 + WORK_PER_WORK_OF_LOOK) * (state->work - began);
}

static void catch_up(dlm_exchange *exchange, dlm_state *state) {
    for (dlm_var set = 1; set <= state->variable_count; set++)
        if (exchange->cover.values[set] != state->best.values[set])
            dlm_add_to_trail(&exchange->cover, set);
    state->work += state->variable_count / 4;
    exchange->has_missed = false;
    exchange->next_look = 0;
}

/* The search */

/* A phase has stalled once it has gone without a gain for long, also beside its own length. */
static bool has_stalled(const dlm_exchange *exchange, const dlm_state *state) {
    if (exchange->total_weight > MOST_WEIGHT)
        return true;
    if (style_of(exchange)->smooths && exchange->ascents / SETTLING < exchange->hard_clauses)
        return false;
    const uint64_t first =
        FIRST_PATIENCE + FIRST_PATIENCE_PER_LITERAL * (uint64_t)dlm_literal_count(state->formula);
    const uint64_t factor = exchange->style == exchange->last_to_gain ? PATIENCE_AFTER_GAIN : 1;
    const uint64_t idle = exchange->clock - exchange->improved;
    return idle > dlm_deepened_length(factor * first, STYLES, exchange->phases - 1) &&
           idle > (exchange->improved - exchange->began) / PART_TO_STALL;
}

static void begin_phase(dlm_exchange *exchange, dlm_state *state) {
    const uint64_t degree = 1 + dlm_literal_count(state->formula) / state->variable_count;
    if (!exchange->phases++ || ++exchange->style == STYLES)
        exchange->style = degree > DENSE ? FIRST_STYLE_IF_DENSE : 0;
    const style *chosen = style_of(exchange);
    const uint64_t wanted = chosen->weight * (chosen->smooths ? degree : 1);
    exchange->base_weight = 2 * wanted * state->clause_count < MOST_WEIGHT ? (uint32_t)wanted : 1;
    dlm_reset_cover(&exchange->cover, state, exchange->base_weight);
    exchange->total_weight = (uint64_t)exchange->base_weight * state->clause_count;
    exchange->began = exchange->improved = exchange->clock;
    exchange->ascents = 0;
    exchange->has_taken = exchange->has_missed = false;
}

static void ascend(dlm_exchange *exchange, dlm_state *state) {
    dlm_cover *cover = &exchange->cover;
    const dlm_list *false_clauses = &cover->false_clauses;
    exchange->has_taken = false;
    if (style_of(exchange)->smooths && ++exchange->ascents % exchange->hard_clauses == 0)
        exchange->total_weight = dlm_smooth_cover(cover, state, exchange->base_weight, SMOOTHING);
    if (!style_of(exchange)->raises_all || false_clauses->size > MOST_TO_RAISE) {
        cover->clauses[dlm_random_item(state, false_clauses)].weight++;
        exchange->total_weight++;
        return;
    }
    for (uint32_t i = 0; i < false_clauses->size; i++)
        cover->clauses[false_clauses->items[i]].weight++;
    exchange->total_weight += false_clauses->size;
    state->work += false_clauses->size / 2;
}

/* The set to drop, or 0 if one is to be taken. A solution first loses the sets that it can spare.
 */
static dlm_var pick_to_drop(dlm_exchange *exchange, const dlm_state *state) {
    dlm_cover *cover = &exchange->cover;
    const bool is_too_dear = cover->cost >= dlm_best_model_cost(state);
    if (!is_too_dear && cover->false_clauses.size)
        return 0;
    if (!is_too_dear || !dlm_least_useful(cover))
        dlm_release_newest(cover);
    const dlm_var set = dlm_least_useful(cover);
    return is_too_dear || (set && !cover->sets[set].loss) ? set : 0;
}

static void move(dlm_exchange *exchange, dlm_combiner *combiner, dlm_state *state) {
    dlm_cover *cover = &exchange->cover;
    const dlm_var spare = pick_to_drop(exchange, state);
    if (spare) {
        dlm_cover_drop(cover, state, spare);
        state->flips++;
    } else if (!cover->false_clauses.size ||
               (exchange->clock >= exchange->next_look && !state->best.false_hard)) {
        if (exchange->keeps_regions || !cover->false_clauses.size)
            look_at_regions(exchange, combiner, state);
        else
            exchange->next_look = exchange->clock + WORK_BETWEEN_LOOKS;
        DLM_ASSERT(exchange->clock % 64 || dlm_cover_is_consistent(cover, state));
        if (has_stalled(exchange, state))
            begin_phase(exchange, state);
    } else {
        if (exchange->has_taken)
            ascend(exchange, state);
        dlm_cover_take(cover, state, pick_to_take(exchange, state));
        exchange->has_taken = !state->best.false_hard;
        state->flips++;
    }
}

void dlm_exchange_step(dlm_exchange *exchange, dlm_combiner *combiner, dlm_state *state) {
    const uint64_t before = state->work++;
    if (!exchange->phases) {
        begin_phase(exchange, state);
    } else if (exchange->has_missed && !state->best.false_hard) {
        catch_up(exchange, state);
        look_at_regions(exchange, combiner, state);
    } else {
        move(exchange, combiner, state);
    }
    exchange->clock += state->work - before;
}

dlm_sample dlm_sample_exchange(const dlm_exchange *exchange, const dlm_state *state) {
    const dlm_cover *cover = &exchange->cover;
    dlm_summary summary = {.objective = cover->false_clauses.size, .least = INFINITY};
    for (uint32_t clause = 0; clause < state->clause_count; clause++) {
        if (state->formula->weights[clause] != DLM_HARD)
            continue;
        const double weight = (double)cover->clauses[clause].weight / exchange->base_weight;
        summary.lagrangian += cover->clauses[clause].true_count ? 0 : weight;
        summary.least = fmin(summary.least, weight - 1);
        summary.most = fmax(summary.most, weight - 1);
        summary.mean += (weight - 1) / exchange->hard_clauses;
    }
    return (dlm_sample){summary, cover->false_clauses.size, cover->cost};
}
