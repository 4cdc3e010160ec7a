/* A resumable local search over clauses and rows, used as that of search/clauses/search.h.
 *
 * It reads the formula only while it is being prepared. One for a formula that has grown, or for
 * other assumptions, is a new search. */
#ifndef DLM_LINEAR_SEARCH_H
#define DLM_LINEAR_SEARCH_H

#include "search/clauses/multipliers.h"
#include "search/clauses/search.h"

typedef struct dlm_linear_search dlm_linear_search;

/* Of the request, the search reads the seed, the stream, the start and the limits. The caller may
 * change the limits between runs, and keeps all three arguments alive. NULL without memory. */
dlm_linear_search *dlm_linear_new(const dlm_formula *formula, const dlm_request *request,
                                  dlm_progress *progress);
void dlm_linear_free(dlm_linear_search *search);

/* Fixes the assumptions and what follows from them, and makes the first assignment. If it is
 * stopped, the next call starts over. */
dlm_status dlm_linear_prepare(dlm_linear_search *search, const dlm_lit *assumptions, size_t count,
                              dlm_budget *budget);

/* The rest are for a search that has been prepared. */

/* Gives DLM_OK once the search is finished, else DLM_STOPPED. */
dlm_status dlm_linear_run(dlm_linear_search *search, dlm_budget *budget);

/* Goes on from these values, except where a variable is fixed. */
void dlm_linear_adopt(dlm_linear_search *search, const dlm_value *values);

/* Whether propagation alone shows that there is no model. There is no assignment then. */
bool dlm_linear_refuted(const dlm_linear_search *search);

bool dlm_linear_succeeded(const dlm_linear_search *search);
bool dlm_linear_finished(const dlm_linear_search *search);

const dlm_value *dlm_linear_best(const dlm_linear_search *search);
uint64_t dlm_linear_work(const dlm_linear_search *search);

/* The cost that propagation shows every model to have at least. */
uint64_t dlm_linear_bound(const dlm_linear_search *search);

/* The current point. `violated` counts the soft clauses too. */
dlm_summary dlm_linear_summarise(const dlm_linear_search *search, uint32_t *violated,
                                 uint64_t *cost);

bool dlm_linear_passes_recount(const dlm_linear_search *search);

#endif
