/* Searches in several threads over one index, with one stop flag. Run under ThreadSanitizer. */
#include <pthread.h>
#include <stdio.h>

#include "search/clauses/search.h"

enum { THREADS = 4, VARIABLES = 600, CLAUSES = 2450 };

static atomic_bool stop;

static void *work(void *search) {
    dlm_budget budget = dlm_budget_of(2000000000);
    budget.stop = &stop;
    dlm_search_run(search, &budget);
    if (dlm_search_succeeded(search))
        dlm_set_flag(&stop, true);
    return NULL;
}

/* Random 3-SAT in which every clause has a positive literal, so that it is satisfiable. */
static dlm_status fill(dlm_formula *formula) {
    dlm_random random = dlm_random_seeded(1, 0);
    while (formula->clauses < CLAUSES) {
        dlm_lit clause[3];
        for (int i = 0; i < 3; i++)
            clause[i] = 2 + dlm_random_below(&random, 2 * VARIABLES);
        if (!dlm_is_negated(clause[0] & clause[1] & clause[2]))
            DLM_TRY(dlm_formula_add(formula, clause, 3, DLM_HARD));
    }
    return DLM_OK;
}

int main(void) {
    dlm_formula formula = {0};
    dlm_index index = {.formula = &formula};
    dlm_budget budget = dlm_budget_of(DLM_UNLIMITED);
    if (fill(&formula) != DLM_OK || dlm_index_update(&index, &budget) != DLM_OK)
        return 1;

    static dlm_search searches[THREADS];
    pthread_t threads[THREADS];
    for (uint32_t i = 0; i < THREADS; i++) {
        dlm_request request = dlm_request_for("dlm");
        request.stream = i;
        if (dlm_search_init(&searches[i], &index, &request) != DLM_OK ||
            pthread_create(&threads[i], NULL, work, &searches[i]))
            return 1;
    }
    uint64_t flips_seen = 0;
    for (int look = 0; look < 1000; look++)
        flips_seen += searches[look % THREADS].progress.flips;
    int models = 0;
    for (int i = 0; i < THREADS; i++) {
        uint64_t cost;
        pthread_join(threads[i], NULL);
        models += dlm_search_succeeded(&searches[i]) &&
                  dlm_formula_evaluate(&formula, searches[i].state.best.values, &cost);
        dlm_search_release(&searches[i]);
    }
    dlm_index_release(&index);
    dlm_formula_release(&formula);
    printf("%d of %d threads found a model; %s flips were seen meanwhile\n", models, THREADS,
           flips_seen ? "some" : "no");
    return models == 0;
}
