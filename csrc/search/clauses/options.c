#include "search/clauses/options.h"

#define ROW(name, ...) {#name, __VA_ARGS__, offsetof(dlm_options, name)},
#define CHOICE(name, choices, ...) ROW(name, "choice", choices, 0, 0, __VA_ARGS__)
#define INTEGER(name, ...) ROW(name, "integer", "", __VA_ARGS__)
#define REAL(name, ...) ROW(name, "real", "", __VA_ARGS__)

const dlm_option dlm_option_table[] = {DLM_OPTIONS(CHOICE, INTEGER, REAL){0}};

dlm_options dlm_default_options(void) {
    dlm_options options = {0};
    for (const dlm_option *row = dlm_option_table; row->name; row++)
        dlm_set_option(&options, row, NAN);
    return options;
}
