/* A resumable local search: a rule running on a flip state.
 *
 * The run depends on the formula, the request and the calls made, but not on how budgets cut it
 * into slices. Searches on one index may run in different threads. */
#ifndef DLM_SEARCH_H
#define DLM_SEARCH_H

#include "search/clauses/rules/rule.h"

typedef struct {
    const char *algorithm;
    dlm_options options;
    uint64_t seed;
    uint32_t stream;
    const dlm_value *start; /* an assignment of `start_size` items, which may be none */
    size_t start_size;
    uint64_t max_flips, max_iterations;
    uint64_t target; /* a cost that is good enough */
} dlm_request;

/* What other threads may read while the search runs. It is at most a slice of work behind. */
typedef struct {
    _Atomic uint64_t flips, iterations, best_cost;
    _Atomic uint64_t best_at;      /* the flips that led to the best assignment */
    _Atomic uint32_t fewest_false; /* hard clauses; UINT32_MAX until there is an assignment */
} dlm_progress;

typedef struct {
    dlm_state state;
    dlm_progress progress;
    dlm_request request;
    dlm_setup setup;
    const dlm_rule *rule;
    void *memory;          /* the rule's */
    atomic_bool attached;  /* the last catching up ran to its end */
    uint64_t prepared_for; /* one more than the variables and clauses that the rule has seen */

    uint64_t imposed_flips; /* by assumptions and preferences; they count against no limit */
    dlm_list pins;
    size_t pins_capacity;
    bool pins_clash; /* a literal and its negation are both assumed */
} dlm_search;

/* The request with no limits and no options given. */
dlm_request dlm_request_for(const char *algorithm);

/* Gives DLM_INVALID if no such algorithm exists for this kind of formula. The search must not be
 * moved afterwards, `request->start` must outlive it, and it is to be released even on failure. */
dlm_status dlm_search_init(dlm_search *search, const dlm_index *index, const dlm_request *request);
void dlm_search_release(dlm_search *search);

/* Attaches what the index has and the state lacks, keeping the assignment and the multipliers.
 * Resumes where it was stopped. */
dlm_status dlm_search_catch_up(dlm_search *search, dlm_budget *budget);

/* Catches up and searches. Gives DLM_OK once the search is finished, else DLM_STOPPED. */
dlm_status dlm_search_run(dlm_search *search, dlm_budget *budget);

/* Whether the best assignment meets all hard clauses, the assumptions and the target cost. */
bool dlm_search_succeeded(const dlm_search *search);

/* Whether running on is pointless: it succeeded, cannot improve, or has met a limit. */
bool dlm_search_finished(const dlm_search *search);

/* The rest is for a search that has caught up. */

dlm_status dlm_search_advise(dlm_search *search, dlm_advice advice);
dlm_sample dlm_search_sample(const dlm_search *search);

/* Makes the literals true, except where a variable is pinned. */
void dlm_search_prefer(dlm_search *search, const dlm_lit *literals, size_t count);

/* Makes the literals true and pins them, in place of those assumed before. */
dlm_status dlm_search_assume(dlm_search *search, const dlm_lit *literals, size_t count);

#endif
