/* Literals on a cycle of binary clauses are equivalent, and the smallest stands for them all.
 * Cycles are found as strongly connected components by Tarjan's method, on an explicit stack
 * because a chain may be millions of literals long. */
#include "presolve/frozen.h"
#include "presolve/restoration.h"
#include "presolve/store.h"
#include "presolve/techniques/implications.h"
#include "presolve/techniques/techniques.h"

typedef struct {
    uint32_t order;         /* of discovery, from 1 */
    uint32_t lowest;        /* order reachable within unfinished components */
    dlm_lit representative; /* set once the component is finished */
} node;

typedef struct {
    dlm_implications graph; /* `begin` advances as edges are followed */
    node *nodes;            /* by literal */
    dlm_words path, unfinished;
    uint32_t discovered;
} component_search;

static void discover(dlm_simplifier *simplifier, component_search *search, dlm_lit literal) {
    DLM_ASSERT(!search->nodes[literal].order);
    search->nodes[literal].order = search->nodes[literal].lowest = ++search->discovered;
    dlm_push_word(simplifier, &search->path, literal);
    dlm_push_word(simplifier, &search->unfinished, literal);
}

static void finish_component(dlm_simplifier *simplifier, component_search *search, dlm_lit root) {
    DLM_ASSERT(search->unfinished.size > 0);
    const dlm_lit *members = search->unfinished.items;
    size_t first = search->unfinished.size - 1;
    dlm_lit smallest = root;
    for (; members[first] != root; first--)
        smallest = members[first] < smallest ? members[first] : smallest;
    for (size_t i = first; i < search->unfinished.size && dlm_work(simplifier, 1); i++)
        search->nodes[members[i]].representative = smallest;
    search->unfinished.size = first;

    /* A literal equivalent to its negation: either one fails, and propagation refutes the other. */
    if (search->nodes[dlm_not(smallest)].representative == smallest) {
        dlm_store_derive(simplifier, &smallest, 1);
        dlm_store_derive(simplifier, NULL, 0);
    }
}

static void explore(dlm_simplifier *simplifier, component_search *search, dlm_lit start) {
    discover(simplifier, search, start);
    while (search->path.size && dlm_work(simplifier, 1)) {
        const dlm_lit literal = search->path.items[search->path.size - 1];
        node *here = &search->nodes[literal];
        DLM_ASSERT(here->lowest <= here->order && !here->representative);
        if (search->graph.begin[literal] == search->graph.end[literal]) {
            search->path.size--;
            if (here->lowest == here->order)
                finish_component(simplifier, search, literal);
            continue;
        }
        const dlm_lit implied = search->graph.items[search->graph.begin[literal]].first;
        const node *there = &search->nodes[implied];
        if (!there->order) {
            discover(simplifier, search, implied); /* the edge is taken again on the way back */
            continue;
        }
        if (!there->representative && there->lowest < here->lowest)
            here->lowest = there->lowest;
        search->graph.begin[literal]++;
    }
}

static dlm_lit representative_of(const node *nodes, dlm_lit literal) {
    return nodes[literal].representative ? nodes[literal].representative : literal;
}

/* Drafts a clause in terms of representatives. Returns false if that is a tautology. */
static bool draft_substituted(dlm_simplifier *simplifier, const node *nodes, dlm_ref ref) {
    const dlm_stored_clause *clause = dlm_stored(simplifier, ref);
    dlm_words *draft = &simplifier->draft;
    bool tautology = false;
    draft->size = 0;
    for (uint32_t i = 0; i < clause->size && dlm_work(simplifier, 1); i++) {
        const dlm_lit literal = representative_of(nodes, clause->literals[i]);
        tautology |= simplifier->marked[dlm_not(literal)];
        if (!simplifier->marked[literal])
            dlm_push_word(simplifier, draft, literal);
        simplifier->marked[literal] = true;
    }
    for (size_t i = 0; i < draft->size; i++)
        simplifier->marked[draft->items[i]] = false;
    return !tautology;
}

/* Has restoration give a substituted literal the value of its representative. */
static void remember(dlm_simplifier *simplifier, const node *nodes, dlm_lit literal) {
    const dlm_lit unless = dlm_not(representative_of(nodes, literal));
    if (unless == dlm_not(literal))
        return;
    dlm_remember_clause(simplifier, literal, &unless, 1);
    dlm_pass_on_freezing(simplifier, literal, dlm_not(unless));
    if (dlm_is_negated(literal))
        dlm_count_change(simplifier, &simplifier->result->counts.equivalent);
}

static void substitute(dlm_simplifier *simplifier, const node *nodes, dlm_lit literal) {
    for (uint32_t i = 0; i < simplifier->lists[literal].size && dlm_work(simplifier, 1); i++) {
        const dlm_ref ref = dlm_listed(simplifier, literal, i);
        if (!dlm_stored(simplifier, ref)->removed && draft_substituted(simplifier, nodes, ref))
            dlm_store_derive_draft(simplifier);
    }
    dlm_store_remove_all(simplifier, literal);
}

void dlm_substitute_equivalences(dlm_simplifier *simplifier) {
    const size_t slots = dlm_literal_slots(simplifier);
    component_search search = {.graph = dlm_implications_of(simplifier, 2)};
    search.nodes = dlm_cleared_array(simplifier, slots, sizeof(node));
    for (dlm_lit literal = 2; literal < slots && dlm_work(simplifier, 1); literal++)
        if (search.graph.begin[literal] != search.graph.end[literal] &&
            !search.nodes[literal].order)
            explore(simplifier, &search, literal);

    /* Restoration runs backwards, so units found on the way must be remembered after all the
     * equivalences that read them. Deriving starts only once those are on the stack. */
    for (dlm_lit literal = 2; literal < slots && dlm_work(simplifier, 1); literal++)
        remember(simplifier, search.nodes, literal);
    for (dlm_lit literal = 2; literal < slots && dlm_work(simplifier, 1); literal++)
        if (representative_of(search.nodes, literal) != literal)
            substitute(simplifier, search.nodes, literal);
    dlm_propagate_units(simplifier);

    dlm_implications_release(&search.graph);
    free(search.nodes);
    free(search.path.items);
    free(search.unfinished.items);
}
