#include "search/rows/branching.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"

#define WORK_PER_OCCURRENCE 2
#define WORK_PER_DECISION 8
#define SIGNIFICANT_DEPTH 1000 /* deeper decisions add less to the progress than a double holds */

typedef struct {
    double influence;
    dlm_lit literal;
} candidate;

static int by_influence(const void *one, const void *other) {
    const candidate *a = one, *b = other;
    if (a->influence != b->influence)
        return a->influence < b->influence ? 1 : -1;
    return a->literal < b->literal ? -1 : 1;
}

/* A variable's influence is the sum of its parts of the rows. Its cheaper value is tried first. */
static candidate candidate_for(const dlm_branching *search, dlm_var variable) {
    const dlm_linear_state *rows = &search->rows;
    double influence = 0, saving = 0;
    DLM_EACH_ROW_OF(at, rows, variable) {
        const dlm_row_state *row = &rows->rows[at->row];
        const dlm_slot *slot = &rows->slots[at->slot];
        if (row->kind != DLM_SOFT_ROW) {
            influence += (double)slot->coefficient / (double)search->reaches[at->row].high;
        } else {
            influence += (double)row->weight / (double)search->total_weight;
            saving += dlm_is_negated(slot->literal) ? -(double)row->weight : (double)row->weight;
        }
    }
    return (candidate){influence, dlm_lit_of(variable, saving <= 0)};
}

static dlm_status order_variables(dlm_branching *search) {
    candidate *candidates = NULL;
    const uint32_t count = search->rows.variable_count;
    DLM_TRY(DLM_RESIZE(candidates, (size_t)count + 1));
    for (uint32_t i = 0; i < count; i++)
        candidates[i] = candidate_for(search, i + 1);
    qsort(candidates, count, sizeof *candidates, by_influence);
    for (uint32_t i = 0; i < count; i++) {
        dlm_push(&search->order, candidates[i].literal);
        if (!candidates[i].influence) {
            search->values[dlm_var_of(candidates[i].literal)] = 0;
            search->unused++;
        }
    }
    free(candidates);
    return DLM_OK;
}

static void make_true(dlm_branching *search, dlm_lit literal) {
    search->values[dlm_var_of(literal)] = !dlm_is_negated(literal);
    dlm_push(&search->trail, dlm_var_of(literal));
}

/* What a row's sum may still lose, and what it may still gain. */
static int64_t room_below(const dlm_branching *search, uint32_t number) {
    return search->reaches[number].high - search->rows.rows[number].least;
}

static int64_t room_above(const dlm_branching *search, uint32_t number) {
    return search->rows.rows[number].most - search->reaches[number].low;
}

/* The room on a side that has not changed is given as INT64_MAX, which saves a visit to the row. */
static void examine(dlm_branching *search, uint32_t number, int64_t may_lose, int64_t may_add) {
    const dlm_row_state *row = &search->rows.rows[number];
    search->failed |= may_lose < 0 || may_add < 0;
    if (search->failed || (row->largest <= may_lose && row->largest <= may_add))
        return;
    for (uint32_t place = row->start; place < row->end; place++) {
        const dlm_slot *slot = &search->rows.slots[place];
        if (search->values[dlm_var_of(slot->literal)] != DLM_FREE)
            continue;
        if (slot->coefficient > may_lose)
            make_true(search, slot->literal);
        else if (slot->coefficient > may_add)
            make_true(search, dlm_not(slot->literal));
    }
    search->rows.work += row->end - row->start;
}

static void propagate(dlm_branching *search, uint64_t limit) {
    dlm_linear_state *rows = &search->rows;
    search->failed |= search->cost >= limit;
    while (!search->failed && search->propagated < search->trail.size) {
        const dlm_var variable = search->trail.items[search->propagated++];
        DLM_EACH_ROW_OF(at, rows, variable) {
            const dlm_slot *slot = &rows->slots[at->slot];
            dlm_reach *reach = &search->reaches[at->row];
            const bool is_true = dlm_is_true(search->values, slot->literal);
            if (is_true)
                reach->low += slot->coefficient;
            else
                reach->high -= slot->coefficient;
            if (at->row < rows->hard_count)
                examine(search, at->row, is_true ? INT64_MAX : room_below(search, at->row),
                        is_true ? room_above(search, at->row) : INT64_MAX);
            else if (!reach->high)
                search->cost += rows->rows[at->row].weight;
            rows->work += WORK_PER_OCCURRENCE;
        }
        search->failed |= search->cost >= limit;
    }
}

static void take_back(dlm_branching *search, dlm_var variable) {
    dlm_linear_state *rows = &search->rows;
    DLM_EACH_ROW_OF(at, rows, variable) {
        const dlm_slot *slot = &rows->slots[at->slot];
        dlm_reach *reach = &search->reaches[at->row];
        if (at->row >= rows->hard_count && !reach->high)
            search->cost -= rows->rows[at->row].weight;
        if (dlm_is_true(search->values, slot->literal))
            reach->low -= slot->coefficient;
        else
            reach->high += slot->coefficient;
        rows->work++;
    }
}

static void shorten_trail(dlm_branching *search, uint32_t size) {
    while (search->trail.size > size) {
        const dlm_var variable = search->trail.items[--search->trail.size];
        if (search->trail.size < search->propagated)
            take_back(search, variable);
        search->values[variable] = DLM_FREE;
    }
    search->propagated = size;
    search->failed = false;
}

static void backtrack(dlm_branching *search) {
    while (search->depth && search->decisions[search->depth - 1].second)
        search->depth--;
    if ((search->exhausted = !search->depth))
        return;
    dlm_decision *decision = &search->decisions[search->depth - 1];
    shorten_trail(search, decision->trail_size);
    decision->second = true;
    make_true(search, dlm_not(search->order.items[decision->rank]));
}

/* Tells whether a variable was left to decide. */
static bool decide(dlm_branching *search) {
    const uint32_t first = search->depth ? search->decisions[search->depth - 1].rank : 0;
    uint32_t rank = first;
    while (rank < search->order.size &&
           search->values[dlm_var_of(search->order.items[rank])] != DLM_FREE)
        rank++;
    search->rows.work += WORK_PER_DECISION + rank - first;
    if (rank == search->order.size)
        return false;
    search->decisions[search->depth++] = (dlm_decision){search->trail.size, rank, false};
    make_true(search, search->order.items[rank]);
    return true;
}

dlm_status dlm_branching_init(dlm_branching *search, const dlm_formula *formula,
                              dlm_budget *budget) {
    dlm_linear_state *rows = &search->rows;
    const size_t variables = (size_t)formula->variables + 1;
    DLM_TRY(DLM_RESIZE(search->values, variables));
    DLM_TRY(DLM_RESIZE(search->trail.items, variables));
    DLM_TRY(DLM_RESIZE(search->order.items, variables));
    DLM_TRY(DLM_RESIZE(search->decisions, variables));
    memset(search->values, DLM_FREE, variables);
    search->values[0] = 0;
    DLM_TRY(dlm_linear_build(rows, formula, search->values, budget));
    DLM_TRY(DLM_RESIZE(search->reaches, (size_t)rows->row_count + 1));
    for (uint32_t number = 0; number < rows->row_count; number++) {
        search->reaches[number] = (dlm_reach){0};
        for (uint32_t slot = rows->rows[number].start; slot < rows->rows[number].end; slot++)
            search->reaches[number].high += rows->slots[slot].coefficient;
    }
    search->cost = rows->fixed_cost;
    search->total_weight = formula->total_weight;
    DLM_TRY(order_variables(search));
    for (uint32_t number = 0; number < rows->hard_count; number++)
        examine(search, number, room_below(search, number), room_above(search, number));
    return DLM_OK;
}

void dlm_branching_release(dlm_branching *search) {
    dlm_linear_release(&search->rows);
    free(search->reaches);
    free(search->values);
    free(search->trail.items);
    free(search->order.items);
    free(search->decisions);
    *search = (dlm_branching){0};
}

/* Tells whether it has reached a node without a conflict and with at most `left` free variables. */
static bool descend(dlm_branching *search, uint64_t limit, uint32_t left, dlm_budget *budget) {
    const uint32_t variables = search->rows.variable_count - search->unused;
    for (uint64_t booked = search->rows.work; !search->exhausted;) {
        if (!dlm_spend(budget, search->rows.work - booked))
            break;
        booked = search->rows.work;
        propagate(search, limit);
        if (search->failed)
            backtrack(search);
        else if (variables - search->trail.size <= left || !decide(search))
            return true;
    }
    return false;
}

bool dlm_branching_run(dlm_branching *search, uint64_t limit, dlm_budget *budget) {
    return descend(search, limit, 0, budget);
}

bool dlm_branching_dive(dlm_branching *search, dlm_list literals, uint32_t left,
                        dlm_budget *budget) {
    if (search->depth)
        shorten_trail(search, search->decisions[0].trail_size);
    search->depth = 0;
    search->order.size = literals.size;
    for (uint32_t i = 0; i < literals.size; i++)
        search->order.items[i] = literals.items[i];
    return descend(search, UINT64_MAX, left, budget);
}

double dlm_branching_progress(const dlm_branching *search) {
    double progress = search->exhausted, part = 1;
    for (uint32_t level = 0; level < search->depth && level < SIGNIFICANT_DEPTH; level++)
        progress += (part /= 2) * search->decisions[level].second;
    return progress;
}
