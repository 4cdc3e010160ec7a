#include "model/numbers/weights.h"

#include "common/memory.h"

/* A cost is printed in full, so its length needs a limit. This one is past every hardware float. */
#define FARTHEST_PLACE 9999

const char *dlm_weight_fault(const dlm_decimal *number) {
    if (number->exponent < -FARTHEST_PLACE || dlm_decimal_first_place(number) > FARTHEST_PLACE)
        return "a digit passes the limits of 1e-9999 and 1e9999";
    return NULL;
}

static uint64_t largest_weight(const dlm_formula *formula) {
    uint64_t largest = 0;
    for (uint32_t clause = 0; clause < formula->clauses; clause++) {
        const uint64_t weight = dlm_clause_weight(formula, clause);
        if (weight != DLM_HARD && weight > largest)
            largest = weight;
    }
    return largest;
}

static bool has_room(uint64_t total, uint64_t weight) {
    return weight <= DLM_MAX_WEIGHT && total <= DLM_MAX_TOTAL_WEIGHT - weight;
}

/* The decimals to count in once `number`, which is not 0, has joined the weights. */
static int decimals_with(const dlm_formula *formula, const dlm_decimal *number) {
    DLM_ASSERT(number->length > 0);
    int decimals = formula->decimals;
    /* Once a weight has been rounded, no finer unit has room. */
    if (!formula->remainder_count && -number->exponent > decimals)
        decimals = -number->exponent;
    const int finest = DLM_WORD_DIGITS - 1 - dlm_decimal_first_place(number);
    decimals = decimals < finest ? decimals : finest;
    const uint64_t largest = decimals > formula->decimals ? largest_weight(formula) : 0;
    for (;; decimals--) {
        const int power = decimals - formula->decimals;
        if (dlm_scaled(largest, power) <= DLM_MAX_WEIGHT &&
            has_room(dlm_scaled(formula->total_weight, power), dlm_decimal_floor(number, decimals)))
            return decimals;
    }
}

static void keep_remainder(dlm_formula *formula, uint32_t clause, uint64_t digits, int exponent) {
    DLM_ASSERT(!digits || formula->remainder_count < formula->remainders_capacity);
    if (digits)
        formula->remainders[formula->remainder_count++] = (dlm_remainder){digits, exponent, clause};
}

static void restate(dlm_formula *formula, int decimals) {
    DLM_ASSERT(decimals < formula->decimals || !formula->remainder_count);
    const int power = decimals - formula->decimals;
    formula->total_weight = 0;
    for (uint32_t clause = 0; clause < formula->clauses; clause++) {
        const uint64_t old = dlm_clause_weight(formula, clause);
        if (!old || old == DLM_HARD)
            continue;
        const uint64_t weight = dlm_scaled(old, power);
        DLM_ASSERT(has_room(formula->total_weight, weight));
        keep_remainder(formula, clause, old - dlm_scaled(weight, -power), -formula->decimals);
        formula->weights[clause] = weight;
        formula->total_weight += weight;
    }
    formula->decimals = decimals;
}

dlm_status dlm_weigh_next(dlm_formula *formula, const dlm_decimal *number, uint64_t *weight) {
    DLM_ASSERT(!number->negative && !dlm_weight_fault(number));
    *weight = dlm_decimal_floor(number, formula->decimals);
    const bool is_multiple = !number->length || -number->exponent <= formula->decimals;
    if (is_multiple && has_room(formula->total_weight, *weight))
        return DLM_OK;

    const int decimals = decimals_with(formula, number);
    const int first = dlm_decimal_first_place(number);
    const int last_cut = first < -decimals ? first : -decimals - 1;
    size_t most_remainders = decimals < formula->decimals ? formula->clauses : 0;
    if (number->exponent <= last_cut)
        most_remainders += (size_t)(last_cut - number->exponent) / DLM_WORD_DIGITS + 1;
    DLM_TRY(DLM_RESERVE(formula->remainders, formula->remainders_capacity,
                        formula->remainder_count + most_remainders));

    if (decimals != formula->decimals)
        restate(formula, decimals);
    for (int low = number->exponent; low <= last_cut; low += DLM_WORD_DIGITS) {
        const int high = last_cut - low < DLM_WORD_DIGITS ? last_cut : low + DLM_WORD_DIGITS - 1;
        keep_remainder(formula, formula->clauses, dlm_decimal_slice(number, high, low), low);
    }
    *weight = dlm_decimal_floor(number, decimals);
    DLM_ASSERT(has_room(formula->total_weight, *weight));
    return DLM_OK;
}

dlm_status dlm_formula_add_soft(dlm_formula *formula, const dlm_lit *literals, size_t size,
                                const dlm_decimal *number) {
    uint64_t weight;
    if (!formula->weighted)
        DLM_TRY(dlm_formula_make_weighted(formula, DLM_HARD));
    DLM_TRY(dlm_weigh_next(formula, number, &weight));
    const dlm_status status = dlm_formula_add(formula, literals, size, weight);
    while (formula->remainder_count &&
           formula->remainders[formula->remainder_count - 1].clause == formula->clauses)
        formula->remainder_count--; /* of a clause that could not be added */
    return status;
}
