#include "sat/decimal.h"

/* Far beyond any exponent that can be used, and far from overflowing an int. */
#define EXPONENT_CAP 100000

static bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

static bool skip_sign(const char **text) {
    const bool negative = **text == '-';
    *text += negative || **text == '+';
    return negative;
}

bool dlm_shift_left(uint64_t *value, int power) {
    for (; power > 0 && *value; power--) {
        if (*value > UINT64_MAX / 10)
            return false;
        *value *= 10;
    }
    return true;
}

/* Reads digits and at most one point. Zeros wait for another digit, so trailing ones need no room.
 * Returns whether there was a digit. */
static bool parse_digits(const char **text, dlm_decimal *number) {
    int zeros = 0, count = 0;
    for (; is_digit(**text) || (**text == '.' && number->integral); ++*text) {
        if (**text == '.') {
            number->integral = false;
            continue;
        }
        const unsigned digit = (unsigned)(**text - '0');
        count++;
        zeros++;
        number->exponent -= !number->integral;
        if (!digit)
            continue;
        if (dlm_shift_left(&number->digits, zeros) && number->digits <= UINT64_MAX - digit)
            number->digits += digit;
        else
            number->too_long = true;
        zeros = 0;
    }
    number->exponent += zeros;
    return count;
}

static bool parse_exponent(const char **text, dlm_decimal *number) {
    const bool negative = skip_sign(text);
    if (!is_digit(**text))
        return false;
    int exponent = 0;
    for (; is_digit(**text); ++*text)
        if (exponent < EXPONENT_CAP)
            exponent = 10 * exponent + (**text - '0');
    number->exponent += negative ? -exponent : exponent;
    number->integral = false;
    return true;
}

bool dlm_decimal_parse(const char *word, dlm_decimal *number) {
    *number = (dlm_decimal){.negative = skip_sign(&word), .integral = true};
    if (!parse_digits(&word, number))
        return false;
    if (*word == 'e' || *word == 'E') {
        word++;
        if (!parse_exponent(&word, number))
            return false;
    }
    if (!number->digits)
        *number = (dlm_decimal){.integral = number->integral};
    return !*word;
}

uint64_t dlm_decimal_magnitude(dlm_decimal number) {
    const bool fits = !number.too_long && dlm_shift_left(&number.digits, number.exponent);
    return fits ? number.digits : UINT64_MAX;
}

int dlm_decimal_compare(dlm_decimal a, dlm_decimal b) {
    if (!dlm_shift_left(&a.digits, a.exponent - b.exponent))
        return 1;
    if (!dlm_shift_left(&b.digits, b.exponent - a.exponent))
        return -1;
    return (a.digits > b.digits) - (a.digits < b.digits);
}
