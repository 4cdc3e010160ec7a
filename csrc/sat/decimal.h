/* Decimal numbers held exactly, since a weight of 0.1 has no binary fraction. */
#ifndef DLM_DECIMAL_H
#define DLM_DECIMAL_H

#include <stdbool.h>
#include <stdint.h>

/* The magnitude is `digits` times ten to the `exponent`, which is 0 or as large as it can be. */
typedef struct {
    uint64_t digits;
    int exponent;
    bool negative; /* never of zero */
    bool integral; /* written without a point or an exponent */
    bool too_long; /* the digits passed 64 bits, and the magnitude is unknown */
} dlm_decimal;

/* Reads a whole word such as "-12", "+3", "0.75" or "1e6". Returns whether it is a number. */
bool dlm_decimal_parse(const char *word, dlm_decimal *number);

/* Multiplies by ten to the `power`, if that is positive. Returns false if 64 bits are too few. */
bool dlm_shift_left(uint64_t *value, int power);

/* The magnitude of an integral number, or UINT64_MAX if that is less. */
uint64_t dlm_decimal_magnitude(dlm_decimal number);

/* Negative, zero or positive as the magnitude of `a` is below, at or above that of `b`. */
int dlm_decimal_compare(dlm_decimal a, dlm_decimal b);

#endif
