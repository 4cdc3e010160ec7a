#include "search/cover/state.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"

#define FLIP_OVERHEAD 25 /* in units of work */
#define FILTER_SIZE 256  /* clauses filtered at a time */

/* A set that costs nothing is taken at the start, and no step weighs it. */
#define FREE 0

dlm_status dlm_check_cover(const dlm_formula *formula, bool *is_cover) {
    bool *occurs = calloc(2 * ((size_t)formula->variables + 1), sizeof *occurs), has_hard = false;
    if (!occurs)
        return DLM_NO_MEMORY;
    *is_cover = true;
    for (uint32_t clause = 0; *is_cover && clause < formula->clauses; clause++) {
        if (formula->weights[clause] != DLM_HARD) {
            *is_cover = dlm_clause_size(formula, clause) <= 1;
            continue;
        }
        has_hard = true;
        DLM_EACH_LITERAL(literal, formula, clause) {
            *is_cover &= !occurs[dlm_not(literal)];
            occurs[literal] = true;
        }
    }
    *is_cover &= has_hard;
    free(occurs);
    return DLM_OK;
}

static dlm_status reserve(dlm_cover *cover, const dlm_formula *formula) {
    const size_t variables = (size_t)formula->variables + 1, clauses = (size_t)formula->clauses + 1;
    DLM_TRY(DLM_RESIZE(cover->clauses, clauses));
    DLM_TRY(DLM_RESIZE(cover->false_clauses.items, clauses));
    DLM_TRY(DLM_RESIZE(cover->relieved.items, clauses));
    DLM_TRY(DLM_RESIZE(cover->sets, variables));
    DLM_TRY(DLM_RESIZE(cover->costs, variables));
    DLM_TRY(DLM_RESIZE(cover->values, variables));
    DLM_TRY(DLM_RESIZE(cover->heap.entries, variables));
    return DLM_RESIZE(cover->trail.items, variables);
}

/* `costs` has the weight that each literal makes false, and `is_needed` those of the hard clauses.
 * A variable that no hard clause needs has its dearer literal for a set. */
static void describe_sets(dlm_cover *cover, const dlm_index *index, const uint64_t *costs,
                          const bool *is_needed) {
    for (dlm_var variable = 1; variable <= index->variables; variable++) {
        dlm_lit set = dlm_lit_of(variable, false);
        set ^= is_needed[dlm_not(set)] || (!is_needed[set] && costs[dlm_not(set)] > costs[set]);
        const uint64_t cost =
            costs[set] > costs[dlm_not(set)] ? costs[set] - costs[dlm_not(set)] : FREE;
        cover->paid += costs[set] - cost;
        cover->costs[variable] = cost;
        cover->sets[variable] = (dlm_cover_set){.list = index->lists[set],
                                                .per_cost = cost ? 1 / (float)cost : 0,
                                                .sign = !dlm_is_negated(set)};
    }
}

dlm_status dlm_prepare_cover(dlm_cover *cover, const dlm_index *index) {
    const dlm_formula *formula = index->formula;
    DLM_TRY(reserve(cover, formula));
    const size_t literals = 2 * ((size_t)formula->variables + 1);
    uint64_t *costs = calloc(literals, sizeof *costs);
    bool *is_needed = calloc(literals, sizeof *is_needed);
    const bool has_room = costs && is_needed;
    cover->paid = 0;
    for (uint32_t clause = 0; has_room && clause < formula->clauses; clause++) {
        const uint64_t weight = formula->weights[clause];
        if (weight == DLM_HARD)
            DLM_EACH_LITERAL(literal, formula, clause)
                is_needed[literal] = true;
        else if (dlm_clause_size(formula, clause))
            costs[dlm_not(*dlm_clause_begin(formula, clause))] += weight;
        else
            cover->paid += weight;
    }
    if (has_room)
        describe_sets(cover, index, costs, is_needed);
    free(costs);
    free(is_needed);
    return has_room ? DLM_OK : DLM_NO_MEMORY;
}

void dlm_release_cover(dlm_cover *cover) {
    free(cover->clauses);
    free(cover->false_clauses.items);
    free(cover->relieved.items);
    free(cover->sets);
    free(cover->costs);
    free(cover->values);
    free(cover->heap.entries);
    free(cover->trail.items);
}

/* The bits of a positive float sort as it does. */
static inline uint64_t key_of(const dlm_cover_set *set) {
    const float ratio = (float)set->loss * set->per_cost;
    uint32_t bits;
    memcpy(&bits, &ratio, sizeof bits);
    return (uint64_t)bits << 32 | set->age;
}

static inline bool may_go(const dlm_cover *cover, dlm_var set) {
    return dlm_is_taken(cover, set) & (cover->sets[set].per_cost > 0) & (set != cover->newest);
}

static inline void file_in_heap(dlm_cover *cover, dlm_var set) {
    if (may_go(cover, set))
        dlm_heap_offer(&cover->heap, set, key_of(&cover->sets[set]));
}

void dlm_release_newest(dlm_cover *cover) {
    const dlm_var set = cover->newest;
    cover->newest = 0;
    if (set)
        file_in_heap(cover, set);
}

static dlm_heap_entry true_top(dlm_cover *cover) {
    while (cover->heap.size) {
        const dlm_heap_entry top = cover->heap.entries[1];
        const uint64_t key = key_of(&cover->sets[top.variable]);
        if (!may_go(cover, top.variable))
            dlm_heap_pop(&cover->heap);
        else if (key > top.key)
            dlm_heap_replace_top(&cover->heap, (dlm_heap_entry){key, top.variable});
        else
            return top;
    }
    return (dlm_heap_entry){UINT64_MAX, 0};
}

dlm_var dlm_least_useful(dlm_cover *cover) {
    dlm_heap_entry least = true_top(cover);
    for (uint32_t i = 0; i < cover->relieved.size; i++) {
        const dlm_var set = cover->relieved.items[i];
        const uint64_t key = may_go(cover, set) ? key_of(&cover->sets[set]) : UINT64_MAX;
        least = key < least.key ? (dlm_heap_entry){key, set} : least;
    }
    return least.variable;
}

static inline void on_gain(dlm_cover *cover, uint32_t clause, dlm_var set) {
    const dlm_cover_clause *record = &cover->clauses[clause];
    if (record->true_count == 1) {
        cover->sets[set].loss += record->weight;
        dlm_drop(&cover->false_clauses, record->position);
        cover->clauses[cover->false_clauses.items[record->position]].position = record->position;
    } else {
        const dlm_var other = record->critical ^ set;
        cover->sets[other].loss -= record->weight;
        dlm_push(&cover->relieved, other);
    }
}

static inline void on_loss(dlm_cover *cover, uint32_t clause) {
    dlm_cover_clause *record = &cover->clauses[clause];
    if (record->true_count) {
        cover->sets[record->critical].loss += record->weight;
    } else {
        record->position = cover->false_clauses.size;
        dlm_push(&cover->false_clauses, clause);
    }
}

/* Few clauses need a reaction, so those are first filtered out without a branch. */
static inline __attribute__((always_inline)) void flip(dlm_cover *cover, dlm_state *state,
                                                       dlm_var set, bool gains) {
    dlm_cover_set *own = &cover->sets[set];
    const uint32_t *next = cover->arena + own->list.start, *const end = next + own->list.size;
    cover->values[set] ^= 1;
    own->age = ++cover->time;
    own->loss = 0;
    dlm_add_to_trail(cover, set);
    state->work += FLIP_OVERHEAD + own->list.size;
    while (next != end) {
        uint32_t filtered[FILTER_SIZE];
        size_t count = 0;
        for (const uint32_t *stop = end - next > FILTER_SIZE ? next + FILTER_SIZE : end;
             next != stop; next++) {
            dlm_cover_clause *record = &cover->clauses[filtered[count] = *next];
            record->critical ^= set;
            count += (gains ? record->true_count++ : --record->true_count) <= 1;
        }
        for (size_t i = 0; i < count; i++)
            gains ? on_gain(cover, filtered[i], set) : on_loss(cover, filtered[i]);
    }
}

void dlm_cover_take(dlm_cover *cover, dlm_state *state, dlm_var set) {
    DLM_ASSERT(!dlm_is_taken(cover, set));
    dlm_release_newest(cover);
    while (cover->relieved.size)
        file_in_heap(cover, cover->relieved.items[--cover->relieved.size]);
    cover->newest = set;
    cover->cost += cover->costs[set];
    flip(cover, state, set, true);
}

void dlm_cover_drop(dlm_cover *cover, dlm_state *state, dlm_var set) {
    DLM_ASSERT(dlm_is_taken(cover, set) && cover->costs[set] != FREE);
    cover->cost -= cover->costs[set];
    flip(cover, state, set, false);
}

static void reset_set(dlm_cover *cover, const dlm_state *state, dlm_var variable) {
    dlm_cover_set *set = &cover->sets[variable];
    const bool in_best = !state->best.false_hard && state->best.values[variable] == set->sign;
    const bool is_taken = in_best || cover->costs[variable] == FREE;
    *set = (dlm_cover_set){.list = set->list, .per_cost = set->per_cost, .sign = set->sign};
    set->age = is_taken ? ++cover->time : 0;
    cover->values[variable] = is_taken ? set->sign : !set->sign;
    cover->cost += is_taken ? cover->costs[variable] : 0;
    dlm_add_to_trail(cover, variable);
}

/* A soft unit counts as covered too often to need a reaction. */
static void reset_clause(dlm_cover *cover, const dlm_formula *formula, uint32_t clause,
                         uint32_t weight) {
    dlm_cover_clause *record = &cover->clauses[clause];
    *record = (dlm_cover_clause){.true_count = formula->weights[clause] == DLM_HARD ? 0 : 2,
                                 .weight = weight};
    DLM_EACH_LITERAL(literal, formula, clause) {
        const bool holds = dlm_is_true(cover->values, literal);
        record->true_count += holds;
        record->critical ^= holds * dlm_var_of(literal);
    }
    if (record->true_count <= 1)
        on_loss(cover, clause);
}

void dlm_reset_cover(dlm_cover *cover, dlm_state *state, uint32_t weight) {
    cover->arena = state->index->arena;
    cover->heap = (dlm_heap){.entries = cover->heap.entries, .sets = cover->sets};
    cover->false_clauses.size = cover->relieved.size = cover->trail.size = 0;
    cover->time = cover->newest = cover->values[0] = 0;
    cover->cost = cover->paid;
    for (dlm_var variable = 1; variable <= state->variable_count; variable++)
        reset_set(cover, state, variable);
    for (uint32_t clause = 0; clause < state->clause_count; clause++)
        reset_clause(cover, state->formula, clause, weight);
    for (dlm_var variable = 1; variable <= state->variable_count; variable++)
        file_in_heap(cover, variable);
    state->work += 3 * (uint64_t)dlm_literal_count(state->formula);
}

uint64_t dlm_smooth_cover(dlm_cover *cover, dlm_state *state, uint32_t base, double factor) {
    uint64_t total = 0;
    for (uint32_t clause = 0; clause < state->clause_count; clause++) {
        dlm_cover_clause *record = &cover->clauses[clause];
        const uint32_t weight = base + (uint32_t)((record->weight - base) * factor);
        if (record->true_count == 1)
            cover->sets[record->critical].loss -= record->weight - weight;
        total += record->weight = weight;
    }
    for (dlm_var variable = 1; variable <= state->variable_count; variable++)
        file_in_heap(cover, variable);
    state->work += 2 * ((uint64_t)state->clause_count + state->variable_count);
    return total;
}

static bool set_agrees(const dlm_cover *cover, const dlm_state *state, dlm_var set) {
    const dlm_cover_set *own = &cover->sets[set];
    uint64_t loss = 0;
    for (uint32_t i = 0; i < own->list.size && dlm_is_taken(cover, set); i++) {
        const dlm_cover_clause *record = &cover->clauses[cover->arena[own->list.start + i]];
        loss += record->true_count == 1 ? record->weight : 0;
    }
    bool is_filed = own->place && cover->heap.entries[own->place].key <= key_of(own);
    for (uint32_t i = 0; i < cover->relieved.size; i++)
        is_filed |= cover->relieved.items[i] == set;
    return loss == own->loss && !own->shared && (is_filed || !may_go(cover, set)) &&
           (own->in_trail || cover->values[set] == state->best.values[set] ||
            state->best.false_hard);
}

bool dlm_cover_is_consistent(const dlm_cover *cover, const dlm_state *state) {
    uint64_t cost = 0, false_clauses = 0;
    for (uint32_t clause = 0; clause < state->clause_count; clause++) {
        const bool holds = dlm_clause_holds(state->formula, clause, cover->values);
        if (state->formula->weights[clause] != DLM_HARD)
            cost += holds ? 0 : state->formula->weights[clause];
        else if (holds != (cover->clauses[clause].true_count > 0))
            return false;
        else
            false_clauses += !holds;
    }
    for (dlm_var set = 1; set <= state->variable_count; set++)
        if (!set_agrees(cover, state, set))
            return false;
    return cost == cover->cost && false_clauses == cover->false_clauses.size;
}
