/* The hard clauses of a weighted formula as a covering problem, while it is being reduced.
 *
 * A literal is a *set* if its negation occurs in soft unit clauses alone. Making it true has a
 * known cost, and covers the clauses that hold it. Any other literal is *opaque*: no rule relies on
 * it or removes it. Literals and clauses are the two sides of one graph, since most rules read the
 * same from either side. */
#ifndef DLM_COVERS_GRAPH_H
#define DLM_COVERS_GRAPH_H

#include "presolve/simplifier.h"

#define DLM_OPAQUE INT64_MAX /* the cost of a literal that is no set */

/* Literals have the numbers below `first_clause`, and clauses the rest. */
typedef uint32_t dlm_node;

/* Neighbours are listed in rising order. Those that are removed leave the list lazily. */
typedef struct {
    uint64_t signature;   /* a bit for each neighbour, and perhaps for some removed ones */
    uint32_t start, size; /* a slice of the pool */
    uint32_t degree : 29; /* how many of them are not removed */
    uint32_t removed : 1;
    uint32_t changed : 1, foldable : 1; /* it waits in the queue of that name */
    union {
        uint32_t capacity; /* of a literal's slice */
        dlm_node cheapest; /* of a clause's literals, when it was last looked at */
    };
} dlm_node_record;

typedef struct {
    dlm_simplifier *simplifier; /* for the effort, the draft and the way back */
    dlm_node_record *nodes;
    size_t count, capacity;
    dlm_node first_clause;
    dlm_words pool;

    dlm_lit *literals; /* by node */
    int64_t *costs;    /* by node */
    bool *is_opaque;   /* by variable */
    uint64_t paid;     /* by every solution, beside the costs */

    dlm_words changed;  /* nodes whose neighbours or cost have changed */
    dlm_words foldable; /* sets that have not been tried for folding since they changed */
} dlm_cover_graph;

/* Takes in the formula, unless too few of its literals are sets. Tells whether it did. */
bool dlm_load_graph(dlm_cover_graph *graph, const dlm_formula *formula);
void dlm_release_graph(dlm_cover_graph *graph);

/* Drops the removed neighbours from a node's list. The result is valid until a clause is added. */
const dlm_node *dlm_neighbours(dlm_cover_graph *graph, dlm_node node);

bool dlm_is_neighbour(dlm_cover_graph *graph, dlm_node node, dlm_node other);

/* Whether every neighbour of `node` is one of `other`. */
bool dlm_is_within(dlm_cover_graph *graph, dlm_node node, dlm_node other);

void dlm_note_change(dlm_cover_graph *graph, dlm_node node);

/* Adds the draft, which has literals' nodes in rising order, and gives the new node. */
dlm_node dlm_add_drafted_clause(dlm_cover_graph *graph);

/* A set that is removed is false, unless the way back is told otherwise first. */
void dlm_remove_node(dlm_cover_graph *graph, dlm_node node);
void dlm_take_set(dlm_cover_graph *graph, dlm_node set);
void dlm_discard_set(dlm_cover_graph *graph, dlm_node set);

static inline uint64_t dlm_signature_bit(dlm_node node) {
    return UINT64_C(1) << (node * UINT32_C(2654435761) >> 26);
}

/* Declares `neighbour` and runs the statement that follows for each one that is not removed. That
 * statement may remove nodes, but may not add a clause. */
#define DLM_EACH_NEIGHBOUR(neighbour, graph, node)                                                 \
    for (dlm_node neighbour, *neighbour##_at = (graph)->pool.items + (graph)->nodes[node].start,   \
                             *neighbour##_end = neighbour##_at + (graph)->nodes[node].size;        \
         neighbour##_at != neighbour##_end && (neighbour = *neighbour##_at, true);                 \
         neighbour##_at++)                                                                         \
        if (!(graph)->nodes[neighbour].removed)

#endif
