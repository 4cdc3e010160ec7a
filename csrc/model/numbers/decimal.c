#include "model/numbers/decimal.h"

#include "common/assertion.h"

/* Far beyond any exponent that can be used, and far from overflowing an int. */
#define EXPONENT_CAP 10000000

static bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

static bool skip_sign(const char **text) {
    const bool negative = **text == '-';
    *text += negative || **text == '+';
    return negative;
}

/* Reads digits and at most one point. Zeros wait for another digit, so trailing ones need no room.
 * Returns whether there was a digit. */
static bool parse_digits(const char **text, dlm_decimal *number) {
    int zeros = 0, count = 0;
    for (; is_digit(**text) || (**text == '.' && !number->point); ++*text) {
        if (**text == '.') {
            number->point = *text;
            number->integral = false;
            continue;
        }
        count++;
        number->exponent -= !number->integral;
        if (**text == '0') {
            zeros += number->length > 0;
            continue;
        }
        number->digits = dlm_scaled(number->digits, zeros) * 10 + (unsigned)(**text - '0');
        number->length += zeros + 1;
        number->last = *text;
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
    if (!number->length)
        *number = (dlm_decimal){.integral = number->integral};
    return !*word;
}

static unsigned digit_at(const dlm_decimal *number, int place) {
    if (place < number->exponent || place > dlm_decimal_first_place(number))
        return 0;
    const char *digit = number->last - (place - number->exponent);
    if (number->point && digit <= number->point && number->point < number->last)
        digit--;
    DLM_ASSERT(is_digit(*digit));
    return (unsigned)(*digit - '0');
}

uint64_t dlm_decimal_slice(const dlm_decimal *number, int high, int low) {
    uint64_t value = 0;
    for (int place = high; place >= low; place--) {
        const unsigned digit = digit_at(number, place);
        if (value > (UINT64_MAX - digit) / 10)
            return UINT64_MAX;
        value = 10 * value + digit;
    }
    return value;
}

int dlm_decimal_compare(const dlm_decimal *a, const dlm_decimal *b) {
    if (!a->length || !b->length)
        return a->length - b->length;
    const int first = dlm_decimal_first_place(a);
    int difference = first - dlm_decimal_first_place(b);
    if (!difference && a->exponent == b->exponent && a->length <= DLM_WORD_DIGITS)
        return (a->digits > b->digits) - (a->digits < b->digits);
    for (int place = first; !difference && (place >= a->exponent || place >= b->exponent); place--)
        difference = (int)digit_at(a, place) - (int)digit_at(b, place);
    return difference;
}
