/* Narrows the bounds of a matrix's columns by its rows.
 *
 * The least and greatest sum of each row are kept up to date only to tell which rows are worth a
 * visit. A visit computes them anew and allows for rounding, so no solution is ever ruled out. A
 * conditional row narrows bounds once it applies. Before that, if it cannot hold, it makes its last
 * open condition false. */
#ifndef DLM_BOUNDS_PROPAGATION_H
#define DLM_BOUNDS_PROPAGATION_H

#include <stdbool.h>
#include <stddef.h>

#include "common/status.h"
#include "model/matrix.h"

typedef struct {
    double sums[2]; /* the least and the greatest, without their infinite terms */
    double limits[2];
    double widest;       /* with this much room, no term would be narrowed enough to count */
    int32_t infinite[2]; /* terms */
    int32_t open;        /* conditions; each false one counts twice */
    bool is_queued;
} dlm_activity;

typedef struct {
    double value; /* before the change */
    int32_t column;
    dlm_end end;
} dlm_old_bound;

/* Starts as all zeros but for `matrix` and `bounds`, which are the caller's copies of its own. */
typedef struct {
    dlm_matrix matrix;
    double *bounds[2];

    dlm_activity *activities;
    int32_t *queue; /* a ring of rows */
    size_t queue_start, queue_size;
    dlm_old_bound *trail;
    size_t trail_size, trail_capacity;
    uint8_t *is_counted; /* by column */
    size_t free_count;   /* of those that are counted */
    bool has_failed;
    uint64_t work;
} dlm_narrower;

/* Narrows the bounds for good. Then `has_failed` says that there is no solution. */
dlm_status dlm_narrower_init(dlm_narrower *narrower);
void dlm_narrower_release(dlm_narrower *narrower);

/* These two leave the consequences to dlm_propagate. The value is within the column's bounds. */
dlm_status dlm_narrow(dlm_narrower *narrower, int32_t column, dlm_end end, double value);
void dlm_limit_cost(dlm_narrower *narrower, double most);

/* Stops when the count of work reaches `last`, which only leaves the bounds wider. */
dlm_status dlm_propagate(dlm_narrower *narrower, uint64_t last);

/* Takes back the changes since the trail had this size, and the failure if there was one. */
void dlm_widen(dlm_narrower *narrower, size_t trail_size);

static inline bool dlm_is_fixed(const dlm_narrower *narrower, int32_t column) {
    return narrower->bounds[DLM_LOW][column] == narrower->bounds[DLM_HIGH][column];
}

#endif
