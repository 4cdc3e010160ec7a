#include "model/numbers/number.h"

#include <math.h>
#include <stdlib.h>

#define HALF_DIGITS (DLM_NUMBER_DIGITS / 2)
#define HALF INT64_C(1000000000000000000) /* ten to the HALF_DIGITS */
#define TOO_MANY_DIGITS ((dlm_wide)HALF * HALF)

static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                              1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                              1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* No two decimals of 15 digits have the same nearest double, so one that reads back is right. */
bool dlm_number_if_short(double real, dlm_number *number) {
    for (int places = 0; places <= 22; places++) {
        const double digits = rint(real * tens[places]);
        if (!(fabs(digits) <= (places ? 1e15 : 0x1p53)))
            return false;
        if (digits / tens[places] == real) {
            *number = (dlm_number){(int64_t)digits, -places, false};
            return true;
        }
    }
    return false;
}

dlm_number dlm_number_of(const dlm_decimal *decimal) {
    dlm_number number = {decimal->digits, decimal->length ? decimal->exponent : 0, false};
    if (decimal->length > DLM_WORD_DIGITS) {
        const int first = dlm_decimal_first_place(decimal);
        number.is_cut = decimal->length > DLM_NUMBER_DIGITS;
        number.exponent = number.is_cut ? first - DLM_NUMBER_DIGITS + 1 : decimal->exponent;
        const int middle = number.exponent + HALF_DIGITS;
        number.digits = (dlm_wide)dlm_decimal_slice(decimal, first, middle) * HALF +
                        dlm_decimal_slice(decimal, middle - 1, number.exponent);
    }
    return decimal->negative ? dlm_number_negated(number) : number;
}

/* At least `width` of them. Gives their end. snprintf would double the time to load a matrix. */
static char *put_digits(char *text, uint64_t value, int width) {
    char digits[DLM_WORD_DIGITS + 1];
    int count = 0;
    for (; value || count < width; value /= 10)
        digits[count++] = (char)('0' + value % 10);
    while (count)
        *text++ = digits[--count];
    return text;
}

/* Without a point, which is the one thing that a locale changes. */
static void spell(dlm_number number, char text[static 64]) {
    const dlm_wide size = dlm_magnitude(number.digits);
    if (size < HALF) {
        text = put_digits(text, (uint64_t)size, 1);
    } else {
        text = put_digits(text, (uint64_t)(size / HALF), 1);
        text = put_digits(text, (uint64_t)(size % HALF), HALF_DIGITS);
    }
    *text++ = 'e';
    *text++ = number.exponent < 0 ? '-' : '+';
    *put_digits(text, (uint64_t)abs(number.exponent), 1) = '\0';
}

void dlm_number_spell(dlm_number number, char text[static 64], dlm_decimal *decimal) {
    spell(number, text);
    dlm_decimal_parse(text, decimal);
}

double dlm_number_real(dlm_number number) {
    /* Both operands are then exact, so the one operation rounds correctly (Clinger, 1990). */
    if (dlm_magnitude(number.digits) <= INT64_C(1) << 53 && abs(number.exponent) <= 22) {
        const double digits = (double)(int64_t)number.digits, scale = tens[abs(number.exponent)];
        return number.exponent < 0 ? digits / scale : digits * scale;
    }
    char text[64];
    spell(number, text);
    return number.digits < 0 ? -strtod(text, NULL) : strtod(text, NULL);
}

bool dlm_number_is_rounded(dlm_number number) {
    const dlm_wide size = dlm_magnitude(number.digits);
    if (number.exponent > -6 || size < 1000000000)
        return false;
    if (size >= 100000000000)
        return true;
    int telling = 0;
    for (int64_t rest = (int64_t)size; rest; rest /= 10)
        telling += rest % 10 % 9 != 0;
    return telling >= 6;
}

dlm_wide dlm_number_scaled(dlm_number number, int power, bool upwards) {
    dlm_wide size = dlm_magnitude(number.digits);
    bool has_rest = number.is_cut;
    for (power += number.exponent; power > 0 && size && size < DLM_UNBOUNDED; power--)
        size *= 10;
    for (; power < 0 && size; power++) {
        has_rest |= size % 10 != 0;
        size /= 10;
    }
    size += has_rest && upwards == (number.digits > 0);
    size = size < DLM_UNBOUNDED ? size : DLM_UNBOUNDED;
    return number.digits < 0 ? -size : size;
}

dlm_wide dlm_bound_scaled(dlm_number bound, int power, bool is_lower) {
    if (!dlm_number_is_rounded(bound))
        return dlm_number_scaled(bound, power, is_lower);
    /* The finest places go first, so that the sum has room. */
    const int places = power > 12 ? power : 12;
    const dlm_wide width = dlm_number_scaled((dlm_number){1, -6, false}, places, false);
    const dlm_wide digits = dlm_number_scaled(bound, places, is_lower);
    if (dlm_magnitude(digits) == DLM_UNBOUNDED || width == DLM_UNBOUNDED)
        return dlm_number_scaled(bound, power, is_lower);
    const dlm_number widened = {is_lower ? digits - width : digits + width, -places, false};
    return dlm_number_scaled(widened, power, is_lower);
}

bool dlm_number_add(dlm_number *sum, dlm_number other) {
    if (!sum->digits || !other.digits) {
        *sum = sum->digits ? *sum : other;
        return true;
    }
    int exponent = sum->exponent < other.exponent ? sum->exponent : other.exponent;
    const bool is_cut = sum->is_cut || other.is_cut;
    const dlm_number one = {sum->digits, sum->exponent, false};
    other.is_cut = false;
    const dlm_wide a = dlm_number_scaled(one, -exponent, false);
    const dlm_wide b = dlm_number_scaled(other, -exponent, false);
    if (dlm_magnitude(a) + dlm_magnitude(b) >= TOO_MANY_DIGITS)
        return false;
    dlm_wide digits = a + b;
    for (; exponent < 0 && digits % 10 == 0; exponent++)
        digits /= 10;
    *sum = (dlm_number){digits, exponent, is_cut};
    return true;
}
