#include "presolve/covers/graph.h"

#include <string.h>

#include "presolve/restoration.h"

void dlm_release_graph(dlm_cover_graph *graph) {
    free(graph->nodes);
    free(graph->pool.items);
    free(graph->literals);
    free(graph->costs);
    free(graph->is_opaque);
    free(graph->changed.items);
    free(graph->foldable.items);
}

const dlm_node *dlm_neighbours(dlm_cover_graph *graph, dlm_node node) {
    dlm_node_record *record = &graph->nodes[node];
    dlm_node *list = graph->pool.items + record->start;
    if (record->size == record->degree)
        return list;
    dlm_work(graph->simplifier, record->size);
    uint32_t kept = 0;
    record->signature = 0;
    DLM_EACH_NEIGHBOUR(neighbour, graph, node) {
        list[kept++] = neighbour;
        record->signature |= dlm_signature_bit(neighbour);
    }
    record->size = kept;
    DLM_ASSERT(kept == record->degree);
    return list;
}

bool dlm_is_neighbour(dlm_cover_graph *graph, dlm_node node, dlm_node other) {
    const dlm_node *list = graph->pool.items + graph->nodes[node].start;
    uint32_t size = graph->nodes[node].size;
    for (; size > 1; size -= size / 2)
        list += list[size / 2] <= other ? size / 2 : 0;
    dlm_work(graph->simplifier, 4);
    return size && *list == other;
}

bool dlm_is_within(dlm_cover_graph *graph, dlm_node node, dlm_node other) {
    DLM_EACH_NEIGHBOUR(neighbour, graph, node)
    if (!dlm_is_neighbour(graph, other, neighbour))
        return false;
    return true;
}

void dlm_note_change(dlm_cover_graph *graph, dlm_node node) {
    if (!graph->nodes[node].changed)
        dlm_push_word(graph->simplifier, &graph->changed, node);
    graph->nodes[node].changed = true;
}

/* A full list moves to the end of the pool. */
static bool make_room(dlm_cover_graph *graph, dlm_node literal) {
    dlm_node_record *record = &graph->nodes[literal];
    if (record->size == record->capacity)
        dlm_neighbours(graph, literal);
    if (record->size < record->capacity)
        return true;
    const size_t start = graph->pool.size, capacity = 2 * (size_t)record->size + 2;
    if (!dlm_extend(graph->simplifier, &graph->pool, capacity))
        return false;
    dlm_node *pool = graph->pool.items;
    memcpy(pool + start, pool + record->start, record->size * sizeof *pool);
    record->start = (uint32_t)start;
    record->capacity = (uint32_t)capacity;
    return true;
}

static void link_to(dlm_cover_graph *graph, dlm_node node, dlm_node neighbour) {
    dlm_node_record *record = &graph->nodes[node];
    graph->pool.items[record->start + record->size++] = neighbour;
    record->degree++;
    record->signature |= dlm_signature_bit(neighbour);
    dlm_note_change(graph, node);
}

dlm_node dlm_add_drafted_clause(dlm_cover_graph *graph) {
    dlm_simplifier *simplifier = graph->simplifier;
    const dlm_words *draft = &simplifier->draft;
    const uint32_t start = (uint32_t)graph->pool.size;
    if (!dlm_succeeds(simplifier, DLM_RESERVE(graph->nodes, graph->capacity, graph->count + 1)) ||
        !dlm_extend(simplifier, &graph->pool, draft->size) ||
        !dlm_work(simplifier, 4 * draft->size))
        return 0;
    const dlm_node clause = (dlm_node)graph->count++;
    graph->nodes[clause] = (dlm_node_record){.start = start, .cheapest = draft->items[0]};
    for (size_t i = 0; i < draft->size && make_room(graph, draft->items[i]); i++) {
        link_to(graph, clause, draft->items[i]);
        link_to(graph, draft->items[i], clause);
    }
    return clause;
}

void dlm_remove_node(dlm_cover_graph *graph, dlm_node node) {
    DLM_ASSERT(!graph->nodes[node].removed);
    graph->nodes[node].removed = true;
    DLM_EACH_NEIGHBOUR(neighbour, graph, node) {
        graph->nodes[neighbour].degree--;
        dlm_note_change(graph, neighbour);
    }
    dlm_work(graph->simplifier, 2 * (uint64_t)graph->nodes[node].size);
}

void dlm_take_set(dlm_cover_graph *graph, dlm_node set) {
    DLM_ASSERT(graph->costs[set] != DLM_OPAQUE);
    dlm_remember_value(graph->simplifier, graph->literals[set]);
    graph->paid += (uint64_t)graph->costs[set];
    graph->nodes[set].removed = true;
    DLM_EACH_NEIGHBOUR(clause, graph, set)
    dlm_remove_node(graph, clause);
}

void dlm_discard_set(dlm_cover_graph *graph, dlm_node set) {
    DLM_ASSERT(graph->costs[set] != DLM_OPAQUE);
    dlm_remember_value(graph->simplifier, dlm_not(graph->literals[set]));
    dlm_remove_node(graph, set);
}
