/* The one table of search options, from which the Python keywords and `--help` are made too. */
#ifndef DLM_OPTIONS_H
#define DLM_OPTIONS_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>

/* A choice lists its words; its value is the position of one. A number has a range. `rules` are
 * the algorithms that read the option. Defaults can depend on the rule and the formula, so an
 * option that was not given is NaN, and the rule supplies what the help text says. */
// clang-format off
#define DLM_OPTIONS(CHOICE, INTEGER, REAL) \
    REAL(step, 1.0 / 1024, 1024, "a1 a2 a3 greedy", \
         "c, the rise of a false clause's multiplier (default: 1; a3: 1/2)") \
    INTEGER(theta, 0, 0x1p53, "a1", \
            "look only at false clauses once there are at most this many (default: 10)") \
    INTEGER(kappa, 0, 0x1p53, "a2 a3", \
            "iterations before the list of improving variables is used (default: variables / 3)") \
    INTEGER(tabu_length, 0, 0x1p53, "a3", \
            "iterations in which a variable may make no flat move (default: 50)") \
    INTEGER(flat_limit, 0, 0x1p53, "a3", \
            "most flat moves in a row (default: 50)") \
    INTEGER(scale_interval, 0, 0x1p53, "a2 a3", \
            "iterations between scalings, 0 for none (default: a3: 10000; a2: 500 if weighted)") \
    REAL(scale_ratio, 1, 1e9, "a2 a3", \
         "r, by which a scaling divides the multipliers (default: a3: 1.5; a2: 2)") \
    INTEGER(base_multiplier, 0, 1 << 16, "a2", \
            "if weighted, the least multiplier that a scaling leaves (default: 1)") \
    INTEGER(base_weight, 0, 1 << 16, "a2", \
            "if weighted, the least weight that a scaling leaves (default: 1)") \
    CHOICE(objective, "uniform long short", "a1 a2 a3 greedy", \
           "which clauses weigh most in the objective, eqs. 6.9-6.11 (default: uniform)") \
    CHOICE(start, "random origin", "a1 a2 a3 greedy dlm auto", \
           "the first assignment (default: random; weighted dlm: by unit propagation)")
// clang-format on

typedef enum { DLM_UNIFORM, DLM_FAVOUR_LONG, DLM_FAVOUR_SHORT } dlm_objective;
typedef enum { DLM_START_RANDOM, DLM_START_ORIGIN } dlm_start;

#define DLM_OPTION_FIELD(name, ...) double name;
typedef struct {
    DLM_OPTIONS(DLM_OPTION_FIELD, DLM_OPTION_FIELD, DLM_OPTION_FIELD)
    char without[256]; /* the parts that an ablation leaves out, each between two commas */
} dlm_options;

typedef struct {
    const char *name, *kind, *choices;
    double least, most;
    const char *rules, *help;
    size_t offset;
} dlm_option;

/* Ends with a row that has no name. */
extern const dlm_option dlm_option_table[];

dlm_options dlm_default_options(void);

static inline void dlm_set_option(dlm_options *options, const dlm_option *row, double value) {
    *(double *)((char *)options + row->offset) = value;
}

static inline bool dlm_leaves_out(const dlm_options *options, const char *part) {
    const size_t length = strlen(part);
    for (const char *comma = options->without; (comma = strchr(comma, ',')); comma++)
        if (!strncmp(comma + 1, part, length) && comma[length + 1] == ',')
            return true;
    return false;
}

static inline double dlm_given_or(double option, double otherwise) {
    return isnan(option) ? otherwise : option;
}

#endif
