/* The user's numbers on their way into a model, and the rule that tells the rounded ones. */
#ifndef DLM_NUMBER_H
#define DLM_NUMBER_H

#include "model/numbers/decimal.h"
#include "model/rows.h"

#define DLM_NUMBER_DIGITS 36
#define DLM_TOLERANCE 1e-6 /* by which a row that is not exact may be missed */

/* `digits` times ten to the `exponent`. With a negative exponent, the last digit is not 0. */
typedef struct {
    dlm_wide digits;
    int exponent;
    bool is_cut; /* it had more than DLM_NUMBER_DIGITS digits */
} dlm_number;

typedef struct {
    dlm_number lower, upper;
    bool has_lower, has_upper;
} dlm_range;

dlm_number dlm_number_of(const dlm_decimal *decimal);

/* Whether the double is a whole number up to 2^53 or prints with at most 15 digits, and so has a
 * quick conversion. It may also say no to one that is very large or small. */
bool dlm_number_if_short(double real, dlm_number *number);

/* The nearest double, whatever the locale. */
double dlm_number_real(dlm_number number);

/* Whether it was plainly rounded before it reached us, as 0.333333333333 and 0.1 + 0.2 were. It
 * has six places after the point or more, and either twelve digits, or ten of which six are neither
 * 0 nor 9. */
bool dlm_number_is_rounded(dlm_number number);

/* Adds exactly. Gives false, and leaves `sum` alone, if that would take too many digits. */
bool dlm_number_add(dlm_number *sum, dlm_number other);

/* The number times ten to the `power`, rounded up or down, and at most DLM_UNBOUNDED in size. */
dlm_wide dlm_number_scaled(dlm_number number, int power, bool upwards);

/* The same for a lower bound, which is rounded up, or for an upper one. A bound that was plainly
 * rounded is first widened by the tolerance. */
dlm_wide dlm_bound_scaled(dlm_number bound, int power, bool is_lower);

/* Spells the magnitude into `text`, where `decimal` keeps its digits. */
void dlm_number_spell(dlm_number number, char text[static 64], dlm_decimal *decimal);

static inline dlm_number dlm_number_negated(dlm_number number) {
    number.digits = -number.digits;
    return number;
}

static inline dlm_wide dlm_magnitude(dlm_wide value) {
    return value < 0 ? -value : value;
}

#endif
