/* What one call into the core may spend: work, time, and the patience of its caller.
 *
 * Work is counted by the solver in steps of a few nanoseconds (a clause visited, an operation
 * evaluated), so a run that only work ends is the same under any load. The clock, the stop flag
 * and the caller's poll are consulted once per DLM_CHECK_INTERVAL units. */
#ifndef DLM_BUDGET_H
#define DLM_BUDGET_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#define DLM_UNLIMITED UINT64_MAX
#define DLM_CHECK_INTERVAL 32768

typedef struct {
    uint64_t work;      /* the most units to spend */
    double deadline;    /* on the clock of dlm_now */
    atomic_bool *stop;  /* may be NULL; any thread may raise it */
    bool (*poll)(void); /* may be NULL; called about every 10 ms, and true ends the budget */

    uint64_t spent;
    uint64_t next_check;
    double next_poll;
    bool ended;
} dlm_budget;

/* Seconds on a monotonic clock. */
double dlm_now(void);

/* A budget that only work ends. */
dlm_budget dlm_budget_of(uint64_t work);

/* Looks at every limit now. Returns whether the call may go on. */
bool dlm_budget_check(dlm_budget *budget);

/* Books `units` of work. Returns whether the call may go on; once false, it stays false. */
static inline bool dlm_spend(dlm_budget *budget, uint64_t units) {
    budget->spent += units;
    return budget->spent < budget->next_check || dlm_budget_check(budget);
}

/* Raises or lowers a stop flag, for callers that lack <stdatomic.h>. */
static inline void dlm_set_flag(atomic_bool *flag, bool raised) {
    atomic_store(flag, raised);
}

static inline bool dlm_flag_is_set(atomic_bool *flag) {
    return atomic_load(flag);
}

#endif
