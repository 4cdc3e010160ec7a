#include "formats/notation.h"

#include <string.h>

/* Each comes before those that it begins with. */
static const struct {
    const char *text;
    dlm_relation relation;
} relations[] = {
    {">=", {.at_least = true}},
    {"=>", {.at_least = true}},
    {"\xe2\x89\xa5", {.at_least = true}},
    {"<=", {.at_most = true}},
    {"=<", {.at_most = true}},
    {"\xe2\x89\xa4", {.at_most = true}},
    {"==", {.at_least = true, .at_most = true}},
    {"=", {.at_least = true, .at_most = true}},
    {">", {.at_least = true, .strict = true}},
    {"<", {.at_most = true, .strict = true}},
};

const char *dlm_relation_parse(const char *text, dlm_relation *relation) {
    for (size_t i = 0; i < sizeof relations / sizeof *relations; i++)
        if (!strncmp(text, relations[i].text, strlen(relations[i].text))) {
            *relation = relations[i].relation;
            return text + strlen(relations[i].text);
        }
    return NULL;
}

const char *dlm_integer_parse(const char *word, int64_t *value) {
    dlm_decimal number;
    if (!dlm_decimal_parse(word, &number))
        return "is not a number";
    if (number.exponent < 0)
        return "is not an integer; scale the numbers of its line to whole ones";
    const uint64_t magnitude = dlm_decimal_floor(&number, 0);
    if (magnitude > INT64_MAX)
        return "passes the limit of 9223372036854775807";
    *value = number.negative ? -(int64_t)magnitude : (int64_t)magnitude;
    return NULL;
}

dlm_status dlm_formula_add_relation(dlm_formula *formula, dlm_term *terms, size_t size,
                                    dlm_relation relation, int64_t bound) {
    const dlm_wide least = relation.at_least ? (dlm_wide)bound + relation.strict : -DLM_UNBOUNDED;
    const dlm_wide most = relation.at_most ? (dlm_wide)bound - relation.strict : DLM_UNBOUNDED;
    return dlm_formula_add_row(formula, terms, size, least, most);
}
