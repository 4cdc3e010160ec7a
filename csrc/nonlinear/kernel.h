/* The functions of a problem, as a table of C pointers.
 *
 * Formulas, Python functions and other extensions all reach the solvers through this table. An
 * extension fills one in and wraps its address in a capsule named DLM_KERNEL_CAPSULE. It needs
 * this header alone, and links to nothing. */
#ifndef DLM_KERNEL_H
#define DLM_KERNEL_H

#include <stddef.h>
#include <stdint.h>

#define DLM_KERNEL_CAPSULE "dlmsat.kernel"

/* Returns 0, or -1 to abandon the run. Where the functions are undefined it writes NaN.
 * Threads call it at once with the same `data`, each with a `scratch` of its own. That is all
 * zeros at first, and keeps its content from call to call. */
typedef int (*dlm_function)(void *data, const double *x, double *output, double *scratch);

typedef struct {
    size_t variables;
    size_t rows;         /* constraint functions */
    size_t scratch_size; /* in doubles */
    uint64_t cost;       /* work units of one evaluation, each a few nanoseconds */
    void *data;

    /* Writes the objective and then each row. */
    dlm_function evaluate;

    /* Writes their 1 + rows gradients, one after the other. It always follows an evaluation of
     * the same point with the same scratch. If NULL, finite differences stand in. */
    dlm_function differentiate;
} dlm_kernel;

#endif
