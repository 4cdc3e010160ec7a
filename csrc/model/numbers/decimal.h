/* Decimal numbers held exactly, since a weight of 0.1 has no binary fraction.
 *
 * A digit's place is the power of ten that it stands for. */
#ifndef DLM_DECIMAL_H
#define DLM_DECIMAL_H

#include <stdbool.h>
#include <stdint.h>

#define DLM_WORD_DIGITS 19 /* so many always fit in 64 bits */

/* The digits from the first to the last that is not 0. They stay in the text that was parsed. */
typedef struct {
    const char *last, *point; /* the point may be NULL */
    uint64_t digits;          /* their value, if there are at most DLM_WORD_DIGITS */
    int length;               /* how many there are, which for zero is none */
    int exponent;             /* the place of the last */
    bool negative;            /* never of zero */
    bool integral;            /* written without a point or an exponent */
} dlm_decimal;

/* Reads a whole word such as "-12", "+3", "0.75" or "1e6". Returns whether it is a number. */
bool dlm_decimal_parse(const char *word, dlm_decimal *number);

static inline int dlm_decimal_first_place(const dlm_decimal *number) {
    return number->exponent + number->length - 1;
}

/* `value` times ten to the `power`, rounded down, or UINT64_MAX if that is less. */
static inline uint64_t dlm_scaled(uint64_t value, int power) {
    for (; power < 0 && value; power++)
        value /= 10;
    for (; power > 0 && value; power--) {
        if (value > UINT64_MAX / 10)
            return UINT64_MAX;
        value *= 10;
    }
    return value;
}

/* The integer that the digits from place `high` down to `low` spell, or UINT64_MAX if less. */
uint64_t dlm_decimal_slice(const dlm_decimal *number, int high, int low);

/* As dlm_scaled, of the magnitude of `number`. */
static inline uint64_t dlm_decimal_floor(const dlm_decimal *number, int power) {
    if (number->length <= DLM_WORD_DIGITS)
        return dlm_scaled(number->digits, number->exponent + power);
    return dlm_decimal_slice(number, dlm_decimal_first_place(number), -power);
}

/* Negative, zero or positive as the magnitude of `a` is below, at or above that of `b`. */
int dlm_decimal_compare(const dlm_decimal *a, const dlm_decimal *b);

#endif
