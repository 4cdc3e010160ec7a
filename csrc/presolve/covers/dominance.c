/* A clause makes its supersets redundant, and a set is dominated by any superset that costs no more
 * (Weihe, 1998), or by a group that does (Korhonen, Berg, Saikko and Jarvisalo, 2017). A superset
 * has all of a node's neighbours, so only the list of the rarest one is searched. */
#include "presolve/covers/rules.h"
#include "presolve/restoration.h"

#define SHORT_LIST 24

/* The neighbour whose list is to be searched. Gives false if that is too long. */
static bool find_rarest(dlm_cover_graph *graph, dlm_node node, bool thorough, dlm_node *rarest) {
    *rarest = dlm_neighbours(graph, node)[0];
    DLM_EACH_NEIGHBOUR(neighbour, graph, node)
    if (graph->nodes[neighbour].degree < graph->nodes[*rarest].degree)
        *rarest = neighbour;
    dlm_work(graph->simplifier, graph->nodes[node].size);
    if (!thorough && graph->nodes[*rarest].degree > SHORT_LIST)
        return false;
    dlm_neighbours(graph, *rarest);
    return dlm_work(graph->simplifier, graph->nodes[*rarest].size);
}

static inline bool is_superset(dlm_cover_graph *graph, dlm_node other, dlm_node node) {
    const dlm_node_record *large = &graph->nodes[other], *small = &graph->nodes[node];
    return !(small->signature & ~large->signature) && large->degree >= small->degree &&
           other != node && dlm_is_within(graph, node, other);
}

static void note_cheapest(dlm_cover_graph *graph, dlm_node clause) {
    dlm_node cheapest = dlm_neighbours(graph, clause)[0];
    DLM_EACH_NEIGHBOUR(literal, graph, clause)
    if (graph->costs[literal] < graph->costs[cheapest])
        cheapest = literal;
    graph->nodes[clause].cheapest = cheapest;
}

bool dlm_reduce_clause(dlm_cover_graph *graph, dlm_node clause, bool thorough) {
    dlm_simplifier *simplifier = graph->simplifier;
    dlm_simplify_counts *counts = &simplifier->result->counts;
    const uint64_t before = simplifier->changes;
    if (!graph->nodes[clause].degree)
        return false;
    note_cheapest(graph, clause);
    dlm_node rarest, cheapest = graph->nodes[clause].cheapest;
    if (graph->nodes[clause].degree == 1 && graph->costs[cheapest] != DLM_OPAQUE) {
        dlm_take_set(graph, cheapest);
        dlm_count_change(simplifier, &counts->units);
    } else if (find_rarest(graph, clause, thorough, &rarest)) {
        DLM_EACH_NEIGHBOUR(other, graph, rarest)
        if (is_superset(graph, other, clause)) {
            dlm_remove_node(graph, other);
            dlm_count_change(simplifier, &counts->subsumed);
        }
    }
    return simplifier->changes != before;
}

void dlm_remove_if_subsumed(dlm_cover_graph *graph, dlm_node clause) {
    DLM_EACH_NEIGHBOUR(literal, graph, clause) {
        const uint32_t size = graph->nodes[literal].size;
        if (size > 2 * SHORT_LIST || !dlm_work(graph->simplifier, size))
            continue;
        DLM_EACH_NEIGHBOUR(other, graph, literal)
        if (is_superset(graph, clause, other)) {
            dlm_remove_node(graph, clause);
            return;
        }
    }
}

static void foresee_replacing(dlm_cover_graph *graph, dlm_node set, dlm_node other) {
    const dlm_lit unless = dlm_not(graph->literals[set]);
    dlm_foresee_clause(graph->simplifier, graph->literals[other], &unless, 1);
}

/* Whether the cheapest sets of its clauses cost no more than it does. */
static bool is_dominated_by_group(dlm_cover_graph *graph, dlm_node set) {
    int64_t left = graph->costs[set];
    DLM_EACH_NEIGHBOUR(clause, graph, set) {
        const dlm_node other = graph->nodes[clause].cheapest;
        if (other == set || graph->nodes[other].removed || graph->costs[other] > left)
            return false;
        left -= graph->costs[other];
    }
    DLM_EACH_NEIGHBOUR(clause, graph, set)
    foresee_replacing(graph, set, graph->nodes[clause].cheapest);
    return true;
}

static bool is_dominated(dlm_cover_graph *graph, dlm_node set, bool thorough) {
    dlm_node rarest;
    if (is_dominated_by_group(graph, set))
        return true;
    if (find_rarest(graph, set, thorough, &rarest))
        DLM_EACH_NEIGHBOUR(other, graph, rarest)
    if (is_superset(graph, other, set) && graph->costs[other] <= graph->costs[set]) {
        foresee_replacing(graph, set, other);
        return true;
    }
    return false;
}

bool dlm_reduce_set(dlm_cover_graph *graph, dlm_node set, bool thorough) {
    dlm_simplifier *simplifier = graph->simplifier;
    if (graph->costs[set] == 0) {
        dlm_take_set(graph, set);
        dlm_count_change(simplifier, &simplifier->result->counts.pure);
    } else if (is_dominated(graph, set, thorough)) {
        dlm_discard_set(graph, set);
        dlm_count_change(simplifier, &simplifier->result->counts.dominated);
    }
    return graph->nodes[set].removed;
}
