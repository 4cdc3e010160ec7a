#define _POSIX_C_SOURCE 200809L

#include "common/budget.h"

#include <math.h>
#include <time.h>

#include "common/assertion.h"

#define POLL_SECONDS 0.01

double dlm_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

dlm_budget dlm_budget_of(uint64_t work) {
    return (dlm_budget){.work = work, .deadline = INFINITY};
}

static bool caller_objects(dlm_budget *budget, double now) {
    if (!budget->poll || now < budget->next_poll)
        return false;
    budget->next_poll = now + POLL_SECONDS;
    return budget->poll();
}

bool dlm_budget_check(dlm_budget *budget) {
    DLM_ASSERT(!isnan(budget->deadline));
    const double now = dlm_now();
    budget->ended = budget->ended || budget->spent >= budget->work || now >= budget->deadline ||
                    (budget->stop && dlm_flag_is_set(budget->stop)) || caller_objects(budget, now);
    if (budget->ended) {
        budget->next_check = 0;
        return false;
    }
    const uint64_t left = budget->work - budget->spent;
    budget->next_check = budget->spent + (left < DLM_CHECK_INTERVAL ? left : DLM_CHECK_INTERVAL);
    return true;
}
