/* Recovers cardinality constraints from the clauses that encode them.
 *
 * It goes by structure alone: the numbers and signs of the variables, and the order of clauses and
 * literals, make no difference. A counter is taken only if no other clause has one of its auxiliary
 * variables, so that any model of the recovered formula extends to one of the given. */
#ifndef DLM_RECOVERY_H
#define DLM_RECOVERY_H

#include "common/budget.h"
#include "model/formula.h"

/* Starts as all zeros. */
typedef struct {
    /* The clauses that imply an auxiliary literal, which is their first. Those that a clause's
     * other literals depend on come before it. */
    dlm_formula definitions;
    uint32_t counters, groups; /* of "at most one" */
} dlm_recovery;

/* For a formula with no rows. Makes `recovered`, which must be empty, the same with rows in place
 * of their encodings and with the assumptions as unit clauses. It stays empty if there is no such
 * encoding. */
dlm_status dlm_recover(dlm_recovery *recovery, dlm_formula *recovered, const dlm_formula *formula,
                       const dlm_lit *assumptions, size_t count, dlm_budget *budget);

/* Gives the auxiliary variables the values that propagation from the others leads to. */
void dlm_recovery_complete(const dlm_recovery *recovery, dlm_value *values);

#endif
