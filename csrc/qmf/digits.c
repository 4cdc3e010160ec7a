#include "qmf/digits.h"

#include <stdbool.h>

#include "common/assertion.h"

#define LIMIT (INT64_C(1) << 61)

/* The canonical signed-digit form of n is (3n - n) / 2, subtracted bit by bit without borrowing.
 * It has a digit wherever n and 3n differ, and no other form has fewer. */
static bool has_more_terms(int64_t number, int terms) {
    DLM_ASSERT(-LIMIT <= number && number <= LIMIT);
    uint64_t digits = (uint64_t)(number ^ (3 * number));
    for (int i = 0; i < terms; i++)
        digits &= digits - 1;
    return digits != 0;
}

static int64_t lowest_bit(int64_t number) {
    return number & -number;
}

/* Between two neighbouring multiples of a power of two, no integer has fewer terms than both.
 * So the walk may step by the lowest bit, which at least doubles each time. */
int64_t dlm_next_sum(int64_t number, int terms, int direction) {
    DLM_ASSERT(terms >= 1 && (direction == 1 || direction == -1));
    while (has_more_terms(number, terms))
        number += direction * lowest_bit(number);
    return number;
}

/* The lowest digit is negative where it ends a run of ones. */
int64_t dlm_truncate_digits(int64_t number, int terms) {
    while (has_more_terms(number, terms)) {
        const int64_t bit = lowest_bit(number);
        number += number & (2 * bit) ? bit : -bit;
    }
    return number;
}
