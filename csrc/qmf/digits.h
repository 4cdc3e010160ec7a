/* Integers that are sums of few signed powers of two. Magnitudes stay below 2^61. */
#ifndef DLM_QMF_DIGITS_H
#define DLM_QMF_DIGITS_H

#include <stdint.h>

/* The first integer from `number` on, upwards if `direction` is 1 and downwards if it is -1, that
 * is a sum of at most `terms` (1 or more) signed powers of two. */
int64_t dlm_next_sum(int64_t number, int terms, int direction);

/* Booth's recoding of `number`, cut to its `terms` leading digits (Shang, section 6.7.2). */
int64_t dlm_truncate_digits(int64_t number, int terms);

#endif
