/* The order of the rules, and the formula that is left.
 *
 * Only nodes that have changed are looked at again, and the rules run until none is left or the
 * effort is spent. The output is numbered breadth first, so that neighbours are near in memory. */
#include "presolve/covers/covers.h"

#include "presolve/covers/rules.h"
#include "presolve/output.h"

#define BASE_EFFORT 20000000
#define EFFORT_PER_LITERAL 300

/* Long lists are searched while that pays: each side of the graph has a credit of work for it. */
#define BASE_CREDIT 2000000
#define CREDIT_PER_LITERAL 4
#define CREDIT_PER_SUCCESS 5000

static void look_at(dlm_cover_graph *graph, dlm_node node, int64_t credits[2]) {
    dlm_simplifier *simplifier = graph->simplifier;
    dlm_node_record *record = &graph->nodes[node];
    const bool is_clause = node >= graph->first_clause;
    record->changed = false;
    if (record->removed || (!is_clause && graph->costs[node] == DLM_OPAQUE))
        return;
    const uint64_t before = simplifier->budget->spent;
    const bool thorough = credits[is_clause] > 0;
    if ((is_clause ? dlm_reduce_clause : dlm_reduce_set)(graph, node, thorough))
        credits[is_clause] += CREDIT_PER_SUCCESS;
    credits[is_clause] -= thorough ? (int64_t)(simplifier->budget->spent - before) : 0;
    if (!is_clause && !record->removed && !record->foldable) {
        record->foldable = true;
        dlm_push_word(simplifier, &graph->foldable, node);
    }
}

static bool has_effort_left(dlm_simplifier *simplifier) {
    return dlm_work(simplifier, 4) && simplifier->budget->spent < simplifier->effort_limit;
}

/* Takes a queue's nodes into `round`, and leaves the queue empty for those that follow. */
static void begin_round(dlm_words *queue, dlm_words *round) {
    const dlm_words spare = {.items = round->items, .capacity = round->capacity};
    *round = *queue;
    *queue = spare;
}

static void apply_dominance(dlm_cover_graph *graph, dlm_words *round, int64_t credits[2]) {
    while (graph->changed.size && has_effort_left(graph->simplifier)) {
        begin_round(&graph->changed, round);
        for (size_t i = 0; i < round->size && has_effort_left(graph->simplifier); i++)
            look_at(graph, round->items[i], credits);
    }
}

/* Folding may lengthen clauses, so it waits until the other rules have nothing left. */
static void apply_rules(dlm_cover_graph *graph, uint64_t literals) {
    dlm_simplifier *simplifier = graph->simplifier;
    simplifier->effort_limit =
        simplifier->budget->spent + BASE_EFFORT + EFFORT_PER_LITERAL * literals;
    const int64_t credit = BASE_CREDIT + CREDIT_PER_LITERAL * (int64_t)literals;
    int64_t credits[2] = {credit, credit};
    dlm_words round = {0}, sets = {0};
    for (size_t node = graph->count; node--;)
        dlm_note_change(graph, (dlm_node)node);
    apply_dominance(graph, &round, credits);
    while (graph->foldable.size && has_effort_left(simplifier)) {
        begin_round(&graph->foldable, &sets);
        for (size_t i = 0; i < sets.size && has_effort_left(simplifier); i++) {
            graph->nodes[sets.items[i]].foldable = false;
            if (!graph->nodes[sets.items[i]].removed)
                dlm_fold_set(graph, sets.items[i]);
        }
        apply_dominance(graph, &round, credits);
    }
    free(round.items);
    free(sets.items);
}

/* Appends the component of `first` to `order`. */
static void gather(dlm_cover_graph *graph, dlm_node first, bool *seen, dlm_words *order) {
    dlm_simplifier *simplifier = graph->simplifier;
    size_t next = order->size;
    seen[first] = true;
    dlm_push_word(simplifier, order, first);
    for (; next < order->size; next++) {
        const dlm_node node = order->items[next];
        if (!dlm_work(simplifier, 4 + graph->nodes[node].size))
            return;
        DLM_EACH_NEIGHBOUR(neighbour, graph, node)
        if (!seen[neighbour]) {
            seen[neighbour] = true;
            dlm_push_word(simplifier, order, neighbour);
        }
    }
}

/* Lists the nodes of the components that are too hard to solve here. */
static void split(dlm_cover_graph *graph, dlm_words *order) {
    dlm_simplifier *simplifier = graph->simplifier;
    bool *seen = dlm_cleared_array(simplifier, graph->count, sizeof *seen);
    for (dlm_node node = 0; node < graph->count && dlm_work(simplifier, 1); node++) {
        if (seen[node] || graph->nodes[node].removed)
            continue;
        const size_t start = order->size;
        gather(graph, node, seen, order);
        if (!simplifier->halted)
            dlm_solve_component(graph, order->items + start, order->size - start);
        if (graph->nodes[node].removed)
            order->size = start;
    }
    free(seen);
}

static void write_clauses(dlm_cover_graph *graph, const dlm_words *order, dlm_output *output) {
    dlm_simplifier *simplifier = graph->simplifier;
    for (size_t i = 0; i < order->size && dlm_work(simplifier, 1); i++) {
        if (order->items[i] < graph->first_clause)
            continue;
        DLM_EACH_NEIGHBOUR(node, graph, order->items[i])
        dlm_write_literal(output, graph->literals[node]);
        dlm_end_clause(output, DLM_HARD);
    }
    for (size_t i = 0; i < order->size && dlm_work(simplifier, 1); i++) {
        const dlm_node node = order->items[i];
        if (node < graph->first_clause && graph->costs[node] != DLM_OPAQUE) {
            dlm_write_literal(output, dlm_not(graph->literals[node]));
            dlm_end_clause(output, (uint64_t)graph->costs[node]);
        }
    }
}

/* Those that the graph knows nothing of. */
static void copy_soft_clauses(dlm_cover_graph *graph, const dlm_formula *formula,
                              dlm_output *output) {
    for (uint32_t clause = 0; clause < formula->clauses && dlm_work(graph->simplifier, 1);
         clause++) {
        const bool is_cost = dlm_clause_size(formula, clause) == 1 &&
                             !graph->is_opaque[dlm_var_of(*dlm_clause_begin(formula, clause))];
        if (formula->weights[clause] == DLM_HARD || is_cost)
            continue;
        DLM_EACH_LITERAL(literal, formula, clause)
            dlm_write_literal(output, literal);
        dlm_end_clause(output, formula->weights[clause]);
    }
}

bool dlm_reduce_cover(dlm_simplifier *simplifier, const dlm_formula *formula, dlm_formula *output) {
    dlm_cover_graph graph = {.simplifier = simplifier};
    const bool suits = dlm_load_graph(&graph, formula);
    if (suits) {
        dlm_words order = {0};
        apply_rules(&graph, dlm_literal_count(formula));
        split(&graph, &order);
        dlm_output writer = dlm_begin_output(simplifier, output);
        write_clauses(&graph, &order, &writer);
        copy_soft_clauses(&graph, formula, &writer);
        dlm_end_output(&writer, graph.paid);
        free(order.items);
    }
    dlm_release_graph(&graph);
    return suits;
}
