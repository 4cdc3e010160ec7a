/* Branch and bound on a component that fits the bits of a word. */
#include "presolve/covers/rules.h"

#define MOST_SETS 64
#define MOST_CLAUSES 256
#define BRANCHES_PER_NODE 8 /* so the effort stays in proportion to the formula */

typedef uint64_t sets; /* a bit for each */

typedef struct {
    dlm_node nodes[MOST_SETS];
    int64_t costs[MOST_SETS];
    sets clauses[MOST_CLAUSES];
    unsigned set_count, clause_count;
    sets best;
    int64_t best_cost;
    size_t branches_left;
} component;

static int64_t least_cost(const component *part, sets among) {
    int64_t least = INT64_MAX;
    for (; among; among &= among - 1) {
        const int64_t cost = part->costs[__builtin_ctzll(among)];
        least = cost < least ? cost : least;
    }
    return least;
}

/* Branches on the shortest open clause. Open clauses that share no set bound the cost. */
static void search(component *part, sets taken, sets allowed, int64_t cost) {
    sets shortest = 0, counted = 0;
    int64_t bound = cost;
    for (unsigned i = 0; i < part->clause_count && bound < part->best_cost; i++) {
        const sets open = part->clauses[i] & allowed;
        if (part->clauses[i] & taken)
            continue;
        if (!open)
            return;
        if (!(open & counted)) {
            counted |= open;
            bound += least_cost(part, open);
        }
        if (!shortest || __builtin_popcountll(open) < __builtin_popcountll(shortest))
            shortest = open;
    }
    if (bound >= part->best_cost)
        return;
    if (!shortest) {
        part->best = taken;
        part->best_cost = cost;
    }
    for (; shortest && part->branches_left; shortest &= shortest - 1) {
        const int set = __builtin_ctzll(shortest);
        allowed &= ~((sets)1 << set);
        part->branches_left--;
        search(part, taken | (sets)1 << set, allowed, cost + part->costs[set]);
    }
}

/* Gives false if it does not fit, or has an opaque literal. */
static bool load(component *part, dlm_cover_graph *graph, const dlm_node *nodes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (nodes[i] >= graph->first_clause)
            continue;
        if (part->set_count == MOST_SETS || graph->costs[nodes[i]] == DLM_OPAQUE)
            return false;
        part->nodes[part->set_count] = nodes[i];
        part->costs[part->set_count++] = graph->costs[nodes[i]];
    }
    if (count - part->set_count > MOST_CLAUSES)
        return false;
    for (size_t i = 0; i < count; i++) {
        if (nodes[i] < graph->first_clause)
            continue;
        sets *clause = &part->clauses[part->clause_count++];
        DLM_EACH_NEIGHBOUR(node, graph, nodes[i])
        for (unsigned set = 0; set < part->set_count; set++)
            *clause |= (sets)(part->nodes[set] == node) << set;
    }
    return true;
}

void dlm_solve_component(dlm_cover_graph *graph, const dlm_node *nodes, size_t count) {
    dlm_simplifier *simplifier = graph->simplifier;
    const size_t branches = BRANCHES_PER_NODE * count;
    component part = {.best_cost = INT64_MAX, .branches_left = branches};
    if (!load(&part, graph, nodes, count))
        return;
    search(&part, 0, ~(sets)0, 0);
    dlm_work(simplifier, (branches - part.branches_left) * part.clause_count);
    if (!part.branches_left || part.best_cost == INT64_MAX)
        return;
    for (unsigned set = 0; set < part.set_count; set++)
        (part.best >> set & 1 ? dlm_take_set : dlm_discard_set)(graph, part.nodes[set]);
    dlm_count_change(simplifier, &simplifier->result->counts.components);
}
