/* Bounded variable elimination replaces the clauses of a variable by their
 * resolvents when those are no more numerous. It suits local search, which is slow to carry a
 * change through a chain of dependent variables. If a gate defines the variable, only resolvents
 * between a clause of the gate and one outside it are needed; they imply the rest. */
#include "presolve/frozen.h"
#include "presolve/restoration.h"
#include "presolve/store.h"
#include "presolve/techniques/gates.h"
#include "presolve/techniques/techniques.h"

/* A long clause is seldom false, so it tells local search little, and yet it slows every flip of
 * its variables. Resolvents may pass this size only if the formula gains no literals. */
#define SHORT_RESOLVENT 8

/* Variables with 2 to this power or more pairs of clauses to resolve are not tried. */
#define COST_CLASSES 11

typedef struct {
    dlm_side positive, negative;
    dlm_words pairs; /* the parents of each resolvent, one after the other */
    int64_t growth;  /* in literals, with the resolvents so far */
    bool lengthy;    /* whether one of them is not short */
} candidate;

/* The size of the resolvent with the marked clause of `size` literals, or 0 for a tautology. */
static uint32_t resolvent_size(dlm_simplifier *simplifier, uint32_t size,
                               const dlm_stored_clause *other) {
    uint32_t clashes = 0, shared = 0;
    for (uint32_t i = 0; i < other->size; i++) {
        clashes += simplifier->marked[dlm_not(other->literals[i])];
        shared += simplifier->marked[other->literals[i]];
    }
    DLM_ASSERT(clashes >= 1);
    return clashes > 1 ? 0 : size + other->size - shared - 2;
}

/* Lists the resolvents of positive clause `index`, which is marked. False if they break a bound. */
static bool plan_resolvents_of(dlm_simplifier *simplifier, candidate *plan, size_t index) {
    const dlm_side *positive = &plan->positive, *negative = &plan->negative;
    const bool in_gate = index < positive->defining;
    const size_t begin = in_gate ? negative->defining : 0;
    const size_t end = in_gate || !negative->defining ? negative->refs.size : negative->defining;
    const uint32_t own_size = dlm_stored(simplifier, positive->refs.items[index])->size;
    for (size_t i = begin; i < end; i++) {
        const dlm_stored_clause *other = dlm_stored(simplifier, negative->refs.items[i]);
        if (!dlm_work(simplifier, other->size))
            return false;
        const uint32_t size = resolvent_size(simplifier, own_size, other);
        if (!size)
            continue;
        plan->growth += size;
        plan->lengthy |= size > SHORT_RESOLVENT;
        if ((plan->lengthy && plan->growth > 0) ||
            plan->pairs.size / 2 == positive->refs.size + negative->refs.size)
            return false;
        dlm_push_word(simplifier, &plan->pairs, positive->refs.items[index]);
        dlm_push_word(simplifier, &plan->pairs, negative->refs.items[i]);
    }
    return true;
}

static int64_t count_literals(const dlm_simplifier *simplifier, const dlm_side *side) {
    int64_t count = 0;
    for (size_t i = 0; i < side->refs.size; i++)
        count += dlm_stored(simplifier, side->refs.items[i])->size;
    return count;
}

static size_t count_binaries(const dlm_simplifier *simplifier, const dlm_side *side) {
    size_t count = 0;
    for (size_t i = 0; i < side->refs.size; i++)
        count += dlm_stored(simplifier, side->refs.items[i])->size == 2;
    return count;
}

/* In a direct encoding, such as a colouring's, one value of each choice could be resolved away. Its
 * conflicts would turn from pairs into long clauses, on which the search is many times slower. */
static bool is_value_of_choice(const dlm_simplifier *simplifier, const candidate *plan) {
    const dlm_side *positive = &plan->positive, *negative = &plan->negative;
    return !simplifier->frozen &&
           2 * (count_binaries(simplifier, positive) + count_binaries(simplifier, negative)) >
               positive->refs.size + negative->refs.size;
}

static bool plan_resolvents(dlm_simplifier *simplifier, candidate *plan) {
    bool bounded = true;
    plan->pairs.size = 0;
    plan->growth =
        -count_literals(simplifier, &plan->positive) - count_literals(simplifier, &plan->negative);
    plan->lengthy = false;
    for (size_t i = 0; bounded && i < plan->positive.refs.size; i++) {
        const dlm_ref ref = plan->positive.refs.items[i];
        dlm_mark_clause(simplifier, ref, true);
        bounded = dlm_work(simplifier, dlm_stored(simplifier, ref)->size) &&
                  plan_resolvents_of(simplifier, plan, i);
        dlm_mark_clause(simplifier, ref, false);
    }
    return bounded && !(plan->growth > 0 && is_value_of_choice(simplifier, plan));
}

static void draft_unmarked(dlm_simplifier *simplifier, dlm_ref ref, dlm_lit pivot) {
    const dlm_stored_clause *clause = dlm_stored(simplifier, ref);
    for (uint32_t i = 0; i < clause->size; i++)
        if (clause->literals[i] != pivot && !simplifier->marked[clause->literals[i]])
            dlm_push_word(simplifier, &simplifier->draft, clause->literals[i]);
}

static void derive_resolvent(dlm_simplifier *simplifier, dlm_lit pivot, const dlm_ref parents[2]) {
    simplifier->draft.size = 0;
    draft_unmarked(simplifier, parents[0], pivot);
    dlm_mark_clause(simplifier, parents[0], true);
    draft_unmarked(simplifier, parents[1], dlm_not(pivot));
    dlm_mark_clause(simplifier, parents[0], false);
    dlm_store_derive_draft(simplifier);
}

/* Restoration makes the side's literal false, and then true if one of its clauses needs it. */
static void remember_side(dlm_simplifier *simplifier, const dlm_side *side) {
    for (size_t i = 0; i < side->refs.size; i++) {
        const dlm_stored_clause *clause = dlm_stored(simplifier, side->refs.items[i]);
        if (dlm_work(simplifier, clause->size))
            dlm_remember_clause(simplifier, side->literal, clause->literals, clause->size);
    }
    dlm_remember_clause(simplifier, dlm_not(side->literal), NULL, 0);
}

static void eliminate(dlm_simplifier *simplifier, const candidate *plan) {
    DLM_ASSERT(plan->pairs.size / 2 <= plan->positive.refs.size + plan->negative.refs.size);
    const dlm_side *positive = &plan->positive, *negative = &plan->negative;
    remember_side(simplifier, positive->refs.size < negative->refs.size ? positive : negative);
    for (size_t i = 0; i < plan->pairs.size && dlm_work(simplifier, 1); i += 2)
        derive_resolvent(simplifier, positive->literal, plan->pairs.items + i);
    dlm_store_remove_all(simplifier, positive->literal);
    dlm_store_remove_all(simplifier, negative->literal);
    dlm_count_change(simplifier, &simplifier->result->counts.eliminated);
    dlm_propagate_units(simplifier);
}

static void gather_side(dlm_simplifier *simplifier, dlm_side *side, dlm_lit literal) {
    side->literal = literal;
    side->refs.size = 0;
    dlm_store_gather(simplifier, literal, &side->refs);
}

static void try_variable(dlm_simplifier *simplifier, candidate *plan, dlm_var variable) {
    simplifier->touched[variable] = false;
    gather_side(simplifier, &plan->positive, dlm_lit_of(variable, false));
    gather_side(simplifier, &plan->negative, dlm_lit_of(variable, true));
    dlm_find_gate(simplifier, &plan->positive, &plan->negative);
    if (plan_resolvents(simplifier, plan))
        eliminate(simplifier, plan);
}

/* The logarithm of the number of pairs to resolve, or COST_CLASSES for a variable not to try. */
static unsigned cost_class(const dlm_simplifier *simplifier, dlm_var variable) {
    const dlm_lit literal = dlm_lit_of(variable, false);
    const uint64_t pairs =
        (uint64_t)simplifier->lists[literal].live * simplifier->lists[dlm_not(literal)].live;
    if (!pairs || dlm_is_frozen(simplifier, variable))
        return COST_CLASSES;
    unsigned cost = 0;
    while (cost < COST_CLASSES && pairs >> (cost + 1))
        cost++;
    return cost;
}

static void enqueue(dlm_simplifier *simplifier, dlm_words *queues, dlm_var variable) {
    const unsigned cost = cost_class(simplifier, variable);
    if (cost < COST_CLASSES)
        dlm_push_word(simplifier, &queues[cost], variable);
}

/* Takes the cheapest variables first. One that has become dearer meanwhile waits again. */
void dlm_eliminate_variables(dlm_simplifier *simplifier) {
    dlm_words queues[COST_CLASSES] = {0};
    candidate plan = {0};
    for (dlm_var variable = 1; variable <= simplifier->variables && dlm_work(simplifier, 1);
         variable++)
        if (simplifier->touched[variable])
            enqueue(simplifier, queues, variable);
    for (unsigned cost = 0; cost < COST_CLASSES; cost++) {
        for (size_t i = 0; i < queues[cost].size && dlm_worth_going_on(simplifier); i++) {
            const dlm_var variable = queues[cost].items[i];
            if (cost_class(simplifier, variable) > cost)
                enqueue(simplifier, queues, variable);
            else
                try_variable(simplifier, &plan, variable);
        }
        free(queues[cost].items);
    }
    free(plan.positive.refs.items);
    free(plan.negative.refs.items);
    free(plan.pairs.items);
}
