#include "relaxation/perturbation.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"

#define NOISE 1e-3 /* on the costs, to break ties */

/* The strength, which is Wedelin's kappa, rises by a step with each sweep. The step shrinks as
 * models are found, since slower searches find better ones. */
#define FIRST_STEP 2e-3
#define MODELS_TO_HALVE_STEP 8
#define MOST_STRENGTH 0.7
#define EASING 0.75

/* A push has a part that follows the gap between the row's keys, and one that does not. The first
 * feeds on itself, and without a limit would make the search forget the costs. */
#define FIRST_LIMIT 0.4 /* it doubles after each failure */
#define LAST_LIMIT 1000
#define LEAST_PUSH 1e-5
#define PUSH_PER_SQUARED_STRENGTH 0.1

#define FIRST_FULL_SWEEPS 10
#define LATER_FULL_SWEEPS 3

#define WORK_PER_VISIT 40 /* rows come in random order, so each misses the cache */
#define WORK_PER_ROW 6
#define WORK_PER_OFFER 6

/* Setting up */

static void take_row(dlm_perturbation *search, uint32_t number) {
    dlm_row_state *row = &search->state.rows[number];
    const dlm_slot *slots = search->state.slots;
    int64_t total = 0;
    for (uint32_t slot = row->start; slot < row->end; slot++)
        total += slots[slot].coefficient;
    const bool has_most = row->most <= total, counts_false = row->least > total - row->least;
    const double least = (double)row->least, most = has_most ? (double)row->most : INFINITY;
    search->rows[number] =
        counts_false ? (dlm_priced_row){fmax(0, (double)total - most), (double)total - least, 0}
                     : (dlm_priced_row){least, most, 0};
    for (uint32_t slot = row->start; slot < row->end; slot++) {
        const bool is_negated = dlm_is_negated(slots[slot].literal);
        const float size = (float)slots[slot].coefficient;
        const float coefficient = is_negated == counts_false ? size : -size;
        search->terms[slot] =
            (dlm_pushed_term){dlm_var_of(slots[slot].literal), coefficient, 1 / coefficient, 0};
        row->activity += is_negated ? slots[slot].coefficient : 0;
    }
    search->violated += dlm_violation(row, row->activity) > 0;
    search->order[number] = number;
}

static void take_costs(dlm_perturbation *search) {
    const dlm_linear_state *state = &search->state;
    for (uint32_t number = state->hard_count; number < state->row_count; number++) {
        const dlm_row_state *row = &state->rows[number];
        const dlm_lit literal = state->slots[row->start].literal;
        const int64_t weight = (int64_t)(row->weight >> state->cost_shift);
        if (row->end == row->start + 1)
            search->costs[dlm_var_of(literal)] += dlm_is_negated(literal) ? weight : -weight;
    }
}

static void flip(dlm_perturbation *search, dlm_var variable) {
    dlm_linear_state *state = &search->state;
    const bool value = state->values[variable] ^= 1;
    search->cost += (double)(value ? search->costs[variable] : -search->costs[variable]);
    DLM_EACH_ROW_OF(at, state, variable) {
        if (at->row >= state->hard_count)
            break;
        dlm_row_state *row = &state->rows[at->row];
        const dlm_slot *slot = &state->slots[at->slot];
        search->violated -= dlm_violation(row, row->activity) > 0;
        row->activity +=
            value != dlm_is_negated(slot->literal) ? slot->coefficient : -slot->coefficient;
        search->violated += dlm_violation(row, row->activity) > 0;
        state->work += 2;
    }
}

static inline void set_reduced_cost(dlm_perturbation *search, dlm_var variable, double reduced) {
    search->reduced[variable] = reduced;
    if ((reduced < 0) != search->state.values[variable])
        flip(search, variable);
}

/* Forgets all multipliers and pushes, and draws new settings. */
static void start_over(dlm_perturbation *search) {
    dlm_linear_state *state = &search->state;
    for (uint32_t number = 0; number < state->hard_count; number++)
        search->rows[number].multiplier = 0;
    for (uint32_t slot = 0; slot < state->slot_count; slot++)
        search->terms[slot].push = 0;
    for (dlm_var variable = 1; variable <= state->variable_count; variable++) {
        const double cost = (double)search->costs[variable] * state->cost_scale / DLM_PENALTY_UNIT;
        const double noise = NOISE * (dlm_random_unit(&state->random) - 0.5);
        set_reduced_cost(search, variable, cost + noise * (fabs(cost) + 0.01));
    }
    search->memory = 0.3 + 0.5 * dlm_random_unit(&state->random);
    search->revisits = 1.0 / (1 << dlm_random_below(&state->random, 4));
    search->strongest_push = fmin(fmax(2 * search->strongest_push, FIRST_LIMIT), LAST_LIMIT);
    search->strength = 0;
    search->full_sweeps = FIRST_FULL_SWEEPS;
    state->work += state->slot_count + state->variable_count;
}

dlm_status dlm_perturbation_init(dlm_perturbation *search, const dlm_formula *formula,
                                 uint64_t seed, uint64_t stream, dlm_budget *budget) {
    dlm_linear_state *state = &search->state;
    const size_t variables = (size_t)formula->variables + 1;
    state->random = dlm_random_seeded(seed, stream);
    DLM_TRY(DLM_RESIZE(search->best, variables));
    memset(search->best, DLM_FREE, variables);
    DLM_TRY(dlm_linear_build(state, formula, search->best, budget));
    DLM_TRY(DLM_RESIZE(search->rows, (size_t)state->hard_count + 1));
    DLM_TRY(DLM_RESIZE(search->order, (size_t)state->hard_count + 1));
    DLM_TRY(DLM_RESIZE(search->terms, (size_t)state->slot_count + 1));
    DLM_TRY(DLM_RESIZE(search->reduced, variables));
    DLM_TRY(DLM_RESIZE(search->keys, variables));
    DLM_TRY(DLM_RESIZE(search->heap, variables));
    if (!(search->costs = calloc(variables, sizeof *search->costs)))
        return DLM_NO_MEMORY;
    for (uint32_t number = 0; number < state->hard_count; number++)
        take_row(search, number);
    take_costs(search);
    search->best_cost = INFINITY;
    start_over(search);
    return DLM_OK;
}

void dlm_perturbation_release(dlm_perturbation *search) {
    dlm_linear_release(&search->state);
    free(search->rows);
    free(search->terms);
    free(search->reduced);
    free(search->costs);
    free(search->order);
    free(search->keys);
    free(search->heap);
    free(search->best);
    *search = (dlm_perturbation){0};
}

/* Choosing a row's terms. The heap has the chosen ones, with the dearest on top. */

static void add_offer(dlm_offer *heap, uint32_t size, dlm_offer offer) {
    uint32_t place = size;
    for (; place && heap[(place - 1) / 2].key < offer.key; place = (place - 1) / 2)
        heap[place] = heap[(place - 1) / 2];
    heap[place] = offer;
}

/* `size` is what remains. */
static void drop_dearest(dlm_offer *heap, uint32_t size) {
    uint32_t place = 0;
    for (uint32_t child; (child = 2 * place + 1) < size; place = child) {
        child += child + 1 < size && heap[child + 1].key > heap[child].key;
        if (heap[child].key <= heap[size].key)
            break;
        heap[place] = heap[child];
    }
    heap[place] = heap[size];
}

typedef struct {
    double low, high;
} range;

/* The keys of the dearest chosen term and of the cheapest other one. The chosen are the fewest that
 * reach `level` or, unless the row `lacks` some, the most that stay within it. */
static range split(dlm_perturbation *search, const dlm_pushed_term *terms, uint32_t count,
                   double level, bool lacks) {
    dlm_offer *heap = search->heap;
    uint32_t size = 0;
    double sum = 0, high = INFINITY, admitted = INFINITY;
    for (uint32_t i = 0; i < count; i++) {
        const double key = search->keys[i];
        if (key >= admitted) {
            high = key < high ? key : high;
            continue;
        }
        add_offer(heap, size++, (dlm_offer){key, fabsf(terms[i].coefficient)});
        sum += fabsf(terms[i].coefficient);
        while (size && (lacks ? sum - heap->size >= level : sum > level)) {
            sum -= heap->size;
            high = heap->key;
            drop_dearest(heap, --size);
        }
        admitted = size && sum >= level ? heap->key : high;
        search->state.work += WORK_PER_OFFER;
    }
    const double low = size ? heap->key : high - FIRST_LIMIT;
    return (range){low, high < INFINITY ? high : low + FIRST_LIMIT};
}

/* Searching */

static void visit(dlm_perturbation *search, uint32_t number, double ratio, double least_push) {
    const dlm_row_state *stored = &search->state.rows[number];
    dlm_priced_row *row = &search->rows[number];
    dlm_pushed_term *terms = search->terms + stored->start;
    const uint32_t count = stored->end - stored->start;
    const double memory = search->memory, former = row->multiplier;
    double *keys = search->keys, level = 0, multiplier = 0, push = 0;
    for (uint32_t i = 0; i < count; i++) {
        keys[i] = search->reduced[terms[i].variable] * terms[i].inverse + former +
                  (1 - memory) * terms[i].push;
        level += keys[i] < 0 ? fabsf(terms[i].coefficient) : 0;
    }
    const bool lacks = row->least > 0 && level <= row->least;
    if (count && (lacks || level >= row->most)) {
        range gap = split(search, terms, count, lacks ? row->least : row->most, lacks);
        if (row->least < row->most) /* the multiplier of an inequality has a sign */
            gap = lacks ? (range){fmax(gap.low, 0), fmax(gap.high, 0)}
                        : (range){fmin(gap.low, 0), fmin(gap.high, 0)};
        multiplier = (gap.low + gap.high) / 2;
        push = fmin(ratio * (gap.high - gap.low), (1 - memory) * search->strongest_push);
        push += least_push;
    }
    row->multiplier = multiplier;
    for (uint32_t i = 0; i < count; i++) {
        const double own = keys[i] < multiplier ? push : -push;
        terms[i].push = (float)(memory * terms[i].push + own);
        set_reduced_cost(search, terms[i].variable,
                         terms[i].coefficient * (keys[i] - multiplier - own));
    }
    search->state.work += WORK_PER_VISIT + count;
}

/* Visits the violated rows and some of the others, in random order, until all hold. */
static void sweep(dlm_perturbation *search) {
    dlm_linear_state *state = &search->state;
    const double strength = search->strength, ratio = strength / (1 - strength);
    const double least_push = LEAST_PUSH + PUSH_PER_SQUARED_STRENGTH * strength * strength;
    uint32_t *order = search->order;
    for (uint32_t left = state->hard_count; left && (search->violated || search->full_sweeps);) {
        const uint32_t place = dlm_random_below(&state->random, left--), number = order[place];
        order[place] = order[left];
        order[left] = number;
        const dlm_row_state *row = &state->rows[number];
        if (search->full_sweeps || dlm_violation(row, row->activity) ||
            dlm_random_unit(&state->random) < search->revisits)
            visit(search, number, ratio, least_push);
    }
    state->work += 1 + WORK_PER_ROW * (uint64_t)state->hard_count;
}

static void adapt_strength(dlm_perturbation *search) {
    if (search->full_sweeps) {
        search->full_sweeps--;
    } else if (!search->violated) {
        search->models++;
        search->strength *= EASING;
        search->full_sweeps = LATER_FULL_SWEEPS;
    } else {
        search->strength += FIRST_STEP / (1 + (double)search->models / MODELS_TO_HALVE_STEP);
        if (search->strength > MOST_STRENGTH)
            start_over(search);
    }
}

void dlm_perturbation_run(dlm_perturbation *search, dlm_budget *budget) {
    dlm_linear_state *state = &search->state;
    for (uint64_t booked = state->work; dlm_spend(budget, state->work - booked);) {
        booked = state->work;
        sweep(search);
        if (!search->violated && search->cost < search->best_cost) {
            search->best_cost = search->cost;
            memcpy(search->best, state->values, (size_t)state->variable_count + 1);
        }
        adapt_strength(search);
    }
}
