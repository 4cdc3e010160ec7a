/* From a formula to the graph of its sets and clauses. */
#include "presolve/covers/graph.h"
#include "presolve/restoration.h"

/* With fewer than one set among so many literals, the rules have too little to work on. */
#define LITERALS_PER_SET 10

typedef struct {
    uint32_t occurrences; /* in hard clauses */
    dlm_node node;
    uint64_t cost; /* the weight of the soft units that it falsifies */
} tally;

static void count(dlm_cover_graph *graph, const dlm_formula *formula, tally *tallies) {
    for (uint32_t clause = 0; clause < formula->clauses; clause++) {
        const uint64_t weight = formula->weights[clause];
        const uint32_t size = dlm_clause_size(formula, clause);
        if (!dlm_work(graph->simplifier, 1 + size))
            return;
        DLM_EACH_LITERAL(literal, formula, clause) {
            if (weight == DLM_HARD)
                tallies[literal].occurrences++;
            else if (size == 1)
                tallies[dlm_not(literal)].cost += weight;
            else
                graph->is_opaque[dlm_var_of(literal)] = true;
        }
    }
}

/* Counts the literals that get a node, and tells whether enough of them are sets. */
static bool classify(dlm_cover_graph *graph, const dlm_formula *formula, const tally *tallies) {
    uint64_t sets = 0;
    for (dlm_var variable = 1; variable <= formula->variables; variable++) {
        const tally *both = &tallies[dlm_lit_of(variable, false)];
        const uint32_t signs = (both[0].occurrences > 0) + (both[1].occurrences > 0);
        graph->is_opaque[variable] |= signs == 2;
        graph->first_clause += signs;
        sets += signs && !graph->is_opaque[variable];
    }
    return sets && sets * LITERALS_PER_SET >= graph->first_clause;
}

/* Every solution pays for the cheaper of a variable's two values, so only the difference is left.
 */
static int64_t settle_cost(dlm_cover_graph *graph, const tally *tallies, dlm_lit literal) {
    const uint64_t own = tallies[literal].cost, other = tallies[dlm_not(literal)].cost;
    graph->paid += own < other ? own : other;
    return own > other ? (int64_t)(own - other) : 0;
}

static void add_literals(dlm_cover_graph *graph, const dlm_formula *formula, tally *tallies) {
    uint32_t start = 0;
    for (dlm_lit literal = 2; literal <= dlm_lit_of(formula->variables, true); literal++) {
        const bool is_opaque = graph->is_opaque[dlm_var_of(literal)];
        const uint32_t occurrences = tallies[literal].occurrences;
        if (occurrences) {
            const dlm_node node = tallies[literal].node = (dlm_node)graph->count++;
            graph->nodes[node] = (dlm_node_record){.start = start, .capacity = occurrences};
            graph->literals[node] = literal;
            graph->costs[node] = is_opaque ? DLM_OPAQUE : settle_cost(graph, tallies, literal);
            start += occurrences;
        } else if (!is_opaque && dlm_is_negated(literal) && !tallies[literal - 1].occurrences) {
            const bool is_dearer = settle_cost(graph, tallies, literal) > 0;
            dlm_remember_value(graph->simplifier, literal ^ is_dearer);
        }
    }
    dlm_extend(graph->simplifier, &graph->pool, 2 * (size_t)start);
}

static void append(dlm_cover_graph *graph, dlm_node node, dlm_node neighbour) {
    dlm_node_record *record = &graph->nodes[node];
    graph->pool.items[record->start + record->size++] = neighbour;
    record->degree++;
    record->signature |= dlm_signature_bit(neighbour);
}

/* The clauses' lists are filled from the literals', which leaves both in rising order. */
static void add_clauses(dlm_cover_graph *graph, const dlm_formula *formula, const tally *tallies) {
    dlm_simplifier *simplifier = graph->simplifier;
    uint32_t start = (uint32_t)(graph->pool.size / 2);
    for (uint32_t clause = 0; clause < formula->clauses; clause++) {
        const uint32_t size = dlm_clause_size(formula, clause);
        if (formula->weights[clause] != DLM_HARD || !dlm_work(simplifier, 1 + 2 * size))
            continue;
        const dlm_node node = (dlm_node)graph->count++;
        graph->nodes[node] = (dlm_node_record){.start = start};
        start += size;
        DLM_EACH_LITERAL(literal, formula, clause)
            append(graph, graph->nodes[node].cheapest = tallies[literal].node, node);
    }
    for (dlm_node literal = 0; literal < graph->first_clause; literal++)
        if (dlm_work(simplifier, 2 * (uint64_t)graph->nodes[literal].size))
            DLM_EACH_NEIGHBOUR(clause, graph, literal)
    append(graph, clause, literal);
}

static bool allocate(dlm_cover_graph *graph, const dlm_formula *formula) {
    dlm_simplifier *simplifier = graph->simplifier;
    const size_t literals = graph->first_clause;
    graph->literals = dlm_cleared_array(simplifier, literals, sizeof *graph->literals);
    graph->costs = dlm_cleared_array(simplifier, literals, sizeof *graph->costs);
    const dlm_status status =
        DLM_RESERVE(graph->nodes, graph->capacity, literals + formula->clauses);
    return dlm_succeeds(simplifier, status) && !simplifier->halted;
}

bool dlm_load_graph(dlm_cover_graph *graph, const dlm_formula *formula) {
    dlm_simplifier *simplifier = graph->simplifier;
    const size_t variables = (size_t)formula->variables + 1;
    tally *tallies = dlm_cleared_array(simplifier, 2 * variables, sizeof *tallies);
    graph->is_opaque = dlm_cleared_array(simplifier, variables, sizeof *graph->is_opaque);
    count(graph, formula, tallies);
    const bool suits =
        !simplifier->halted && classify(graph, formula, tallies) && allocate(graph, formula);
    if (suits) {
        add_literals(graph, formula, tallies);
        add_clauses(graph, formula, tallies);
    }
    free(tallies);
    return suits && !simplifier->halted;
}
