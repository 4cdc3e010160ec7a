/* The rules that reduce a covering problem. Each keeps the least cost, and tells the way back how
 * to restore a solution, and the way forth how to repair one that it has ruled out. */
#ifndef DLM_COVERS_RULES_H
#define DLM_COVERS_RULES_H

#include "presolve/covers/graph.h"

/* Forced choices, subsumed clauses and dominated sets. A search through a long list is made only if
 * `thorough`. Each tells whether it changed anything. */
bool dlm_reduce_clause(dlm_cover_graph *graph, dlm_node clause, bool thorough);
bool dlm_reduce_set(dlm_cover_graph *graph, dlm_node set, bool thorough);

/* Removes a clause if another is a part of it. */
void dlm_remove_if_subsumed(dlm_cover_graph *graph, dlm_node clause);

void dlm_fold_set(dlm_cover_graph *graph, dlm_node set);

/* Solves a connected component exactly and removes it, if that is quick. */
void dlm_solve_component(dlm_cover_graph *graph, const dlm_node *nodes, size_t count);

#endif
