/* Folding removes the sets of a clause of two, if some best solution has exactly one of them.
 *
 * Call them `set` and `mate`. A solution with both can do without `set` if a `substitute` that
 * costs no more is in all its other clauses. Then `set` is the negation of `mate`, and resolution
 * removes that variable. For vertex covers this is the folding of degree two (Chen, Kanj and Jia,
 * 2001). */
#include "presolve/covers/rules.h"
#include "presolve/restoration.h"

#define MOST_CLAUSES 4 /* of the set */
#define GROWTH 8       /* the literals that one folding may add */

typedef struct {
    dlm_node set, mate, substitute;
    dlm_node pair; /* the clause of those two */
} fold;

/* Of the clauses of a set, but for the pair. */
typedef struct {
    uint64_t clauses, literals;
} extent;

static extent extent_of(dlm_cover_graph *graph, dlm_node set, dlm_node pair) {
    extent total = {0};
    DLM_EACH_NEIGHBOUR(clause, graph, set) {
        total.clauses += clause != pair;
        total.literals += clause != pair ? graph->nodes[clause].degree - 1u : 0;
    }
    dlm_work(graph->simplifier, graph->nodes[set].size);
    return total;
}

static bool find_substitute(dlm_cover_graph *graph, fold *plan) {
    const dlm_node *clauses = dlm_neighbours(graph, plan->set);
    const dlm_node first = clauses[clauses[0] == plan->pair];
    dlm_work(graph->simplifier, graph->nodes[first].size);
    DLM_EACH_NEIGHBOUR(other, graph, first) {
        bool serves = other != plan->set && graph->costs[other] <= graph->costs[plan->set];
        DLM_EACH_NEIGHBOUR(clause, graph, plan->set)
        serves = serves && (clause == plan->pair || dlm_is_neighbour(graph, clause, other));
        if (serves) {
            plan->substitute = other;
            return true;
        }
    }
    return false;
}

/* The two must cost the same, unless the substitute is true exactly when the mate is, and so can
 * bear the difference. */
static bool is_worthwhile(dlm_cover_graph *graph, const fold *plan) {
    const extent own = extent_of(graph, plan->set, plan->pair);
    const int64_t saving = graph->costs[plan->set] - graph->costs[plan->mate];
    if (own.literals == 1) /* then the longer list of the two stays, as in union by size */
        return 0 <= saving && saving <= graph->costs[plan->substitute] &&
               graph->nodes[plan->mate].degree <= graph->nodes[plan->substitute].degree;
    if (saving)
        return false;
    const extent other = extent_of(graph, plan->mate, plan->pair);
    const uint64_t removed = 2 + own.clauses + own.literals + other.clauses + other.literals;
    return own.clauses * other.literals + other.clauses * own.literals <= removed + GROWTH;
}

static bool shares_other_clause(dlm_cover_graph *graph, const fold *plan) {
    DLM_EACH_NEIGHBOUR(clause, graph, plan->set)
    if (clause != plan->pair && dlm_is_neighbour(graph, clause, plan->mate))
        return true;
    return false;
}

static void add_resolvent(dlm_cover_graph *graph, const fold *plan, dlm_node one, dlm_node other) {
    dlm_simplifier *simplifier = graph->simplifier;
    const dlm_node *a = dlm_neighbours(graph, one), *const a_end = a + graph->nodes[one].size;
    const dlm_node *b = dlm_neighbours(graph, other), *const b_end = b + graph->nodes[other].size;
    simplifier->draft.size = 0;
    while (a != a_end || b != b_end) {
        const dlm_node next = b == b_end || (a != a_end && *a < *b) ? *a : *b;
        a += a != a_end && *a == next;
        b += b != b_end && *b == next;
        if (next != plan->set && next != plan->mate)
            dlm_push_word(simplifier, &simplifier->draft, next);
    }
    const dlm_node clause = dlm_add_drafted_clause(graph);
    if (!simplifier->halted)
        dlm_remove_if_subsumed(graph, clause);
}

static void add_resolvents(dlm_cover_graph *graph, const fold *plan) {
    for (uint32_t i = 0; i < graph->nodes[plan->set].degree; i++)
        for (uint32_t j = 0; j < graph->nodes[plan->mate].degree; j++) {
            const dlm_node one = dlm_neighbours(graph, plan->set)[i];
            const dlm_node other = dlm_neighbours(graph, plan->mate)[j];
            if (one != plan->pair && other != plan->pair && !graph->simplifier->halted)
                add_resolvent(graph, plan, one, other);
        }
}

/* On the way back, the set is false unless this clause needs it. */
static void remember_need(dlm_cover_graph *graph, dlm_node set, dlm_node clause) {
    dlm_simplifier *simplifier = graph->simplifier;
    simplifier->draft.size = 0;
    DLM_EACH_NEIGHBOUR(other, graph, clause)
    dlm_push_word(simplifier, &simplifier->draft, graph->literals[other]);
    const dlm_words *draft = &simplifier->draft;
    dlm_remember_clause(simplifier, graph->literals[set], draft->items, draft->size);
}

/* Removes a set with its clauses. The way back makes it true only if one of them needs it. */
static void defer(dlm_cover_graph *graph, dlm_node set) {
    DLM_EACH_NEIGHBOUR(clause, graph, set) {
        remember_need(graph, set, clause);
        dlm_remove_node(graph, clause);
    }
    dlm_discard_set(graph, set);
}

static void reprice(dlm_cover_graph *graph, dlm_node set, int64_t saving) {
    graph->costs[set] -= saving;
    dlm_note_change(graph, set);
    if (saving && dlm_work(graph->simplifier, graph->nodes[set].size))
        DLM_EACH_NEIGHBOUR(clause, graph, set)
    dlm_note_change(graph, clause);
}

static void carry_out(dlm_cover_graph *graph, const fold *plan) {
    const dlm_lit both[] = {dlm_not(graph->literals[plan->set]),
                            dlm_not(graph->literals[plan->mate])};
    dlm_foresee_clause(graph->simplifier, graph->literals[plan->substitute], both, 2);
    add_resolvents(graph, plan);
    remember_need(graph, plan->mate, plan->pair);
    DLM_EACH_NEIGHBOUR(clause, graph, plan->mate)
    dlm_remove_node(graph, clause);
    dlm_discard_set(graph, plan->mate);
    defer(graph, plan->set);
    reprice(graph, plan->substitute, graph->costs[plan->set] - graph->costs[plan->mate]);
}

/* A set with no other clause needs no substitute, and its mate bears the difference in cost. */
static bool try_fold(dlm_cover_graph *graph, fold plan) {
    if (graph->costs[plan.mate] == DLM_OPAQUE)
        return false;
    if (graph->nodes[plan.set].degree == 1) {
        if (graph->costs[plan.set] > graph->costs[plan.mate])
            return false;
        defer(graph, plan.set);
        reprice(graph, plan.mate, graph->costs[plan.set]);
        return true;
    }
    if (shares_other_clause(graph, &plan) || !find_substitute(graph, &plan) ||
        !is_worthwhile(graph, &plan))
        return false;
    carry_out(graph, &plan);
    return true;
}

void dlm_fold_set(dlm_cover_graph *graph, dlm_node set) {
    const uint32_t degree = graph->nodes[set].degree;
    for (uint32_t i = 0; i < degree && degree <= MOST_CLAUSES; i++) {
        const dlm_node clause = dlm_neighbours(graph, set)[i];
        if (graph->nodes[clause].degree != 2)
            continue;
        const dlm_node *pair = dlm_neighbours(graph, clause);
        if (try_fold(graph, (fold){.set = set, .mate = pair[pair[0] == set], .pair = clause})) {
            graph->paid += (uint64_t)graph->costs[set];
            dlm_count_change(graph->simplifier, &graph->simplifier->result->counts.folded);
            return;
        }
    }
}
