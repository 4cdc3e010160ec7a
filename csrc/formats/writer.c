#include "formats/writer.h"

#include <string.h>

#include "common/memory.h"

#define LONGEST_WEIGHT 21  /* twenty digits and a space */
#define LONGEST_LITERAL 11 /* a sign, nine digits and a space */
#define LINE_WIDTH 78

static void put(dlm_text *text, const char *word) {
    DLM_ASSERT(text->size + strlen(word) <= text->capacity);
    memcpy(text->bytes + text->size, word, strlen(word));
    text->size += strlen(word);
}

static void put_number(dlm_text *text, uint64_t number) {
    char digits[LONGEST_WEIGHT];
    size_t count = 0;
    do
        digits[count++] = (char)('0' + number % 10);
    while (number /= 10);
    while (count)
        text->bytes[text->size++] = digits[--count];
    put(text, " ");
}

static void put_literal(dlm_text *text, dlm_lit literal) {
    if (dlm_is_negated(literal))
        put(text, "-");
    put_number(text, dlm_var_of(literal));
}

static void put_weight(dlm_text *text, uint64_t weight, uint64_t top) {
    if (weight == DLM_HARD && !top)
        put(text, "h ");
    else
        put_number(text, weight == DLM_HARD ? top : weight);
}

static dlm_status make_room(dlm_text *text, size_t bytes) {
    return DLM_RESERVE(text->bytes, text->capacity, text->size + bytes);
}

dlm_status dlm_write_clauses(dlm_text *text, const dlm_formula *formula, uint32_t start,
                             uint32_t stop, uint64_t top) {
    DLM_ASSERT(stop <= formula->clauses);
    for (uint32_t clause = start; clause < stop; clause++) {
        const size_t words = (size_t)dlm_clause_size(formula, clause) + 1;
        DLM_TRY(make_room(text, LONGEST_WEIGHT + words * LONGEST_LITERAL));
        if (formula->weighted)
            put_weight(text, formula->weights[clause], top);
        DLM_EACH_LITERAL(literal, formula, clause)
            put_literal(text, literal);
        put(text, "0\n");
    }
    return DLM_OK;
}

dlm_status dlm_write_model(dlm_text *text, const dlm_value *values, uint32_t variables) {
    for (dlm_var variable = 1;;) {
        DLM_TRY(make_room(text, LINE_WIDTH + sizeof "0\n"));
        const size_t full = text->size + LINE_WIDTH - LONGEST_LITERAL;
        put(text, "v ");
        for (; variable <= variables && text->size < full; variable++)
            put_literal(text, dlm_lit_of(variable, !values[variable]));
        if (variable > variables)
            break;
        text->bytes[text->size - 1] = '\n';
    }
    put(text, "0\n");
    return DLM_OK;
}
