#include "model/structure.h"

#include <math.h>

#include "common/random.h"

#define LEAST_UNIFORMITY 0.9

#define SAMPLES 200
#define MOST_INPUTS 6 /* so that a truth table is one word */
#define MOST_BASES 8  /* clauses of a literal that are tried as the base of a gate */
#define MOST_OCCURRENCES 100

bool dlm_is_uniform(const dlm_formula *formula) {
    const double size = round(dlm_literal_count(formula) / fmax(formula->clauses, 1));
    uint32_t alike = 0;
    for (uint32_t clause = 0; clause < formula->clauses; clause++)
        alike += dlm_clause_size(formula, clause) == size;
    return size >= 3 && alike >= LEAST_UNIFORMITY * formula->clauses;
}

/* A gate in the making. Each bit of `forced` is one assignment of the inputs, and is set if some
 * clause then leaves the output no choice. That finds gates of any kind, in any order. */
typedef struct {
    dlm_var output, inputs[MOST_INPUTS];
    uint32_t size;
    uint64_t forced;
} gate;

static const uint64_t where_true[MOST_INPUTS] = {0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC,
                                                 0xF0F0F0F0F0F0F0F0, 0xFF00FF00FF00FF00,
                                                 0xFFFF0000FFFF0000, 0xFFFFFFFF00000000};

/* The first clauses that hold a literal. */
static dlm_span some_clauses(const dlm_index *index, dlm_lit literal, uint32_t most) {
    const dlm_span all = index->lists[literal];
    return (dlm_span){all.start, all.size < most ? all.size : most};
}

/* Takes in a clause of the output, unless that needs more than `room` new inputs. */
static bool absorb(gate *found, const dlm_formula *formula, uint32_t clause, uint32_t room) {
    if (dlm_clause_weight(formula, clause) != DLM_HARD)
        return false;
    gate grown = *found;
    uint64_t all_false = UINT64_MAX;
    DLM_EACH_LITERAL(literal, formula, clause) {
        const dlm_var variable = dlm_var_of(literal);
        if (variable == grown.output)
            continue;
        uint32_t place = 0;
        while (place < grown.size && grown.inputs[place] != variable)
            place++;
        if (place == MOST_INPUTS || place >= found->size + room)
            return false;
        grown.size += place == grown.size;
        grown.inputs[place] = variable;
        all_false &= literal == dlm_lit_of(variable, true) ? where_true[place] : ~where_true[place];
    }
    grown.forced |= all_false;
    *found = grown;
    return true;
}

static void absorb_all(gate *found, const dlm_index *index, uint32_t room, uint32_t least_size) {
    for (int negative = 0; negative < 2; negative++) {
        const dlm_span list =
            some_clauses(index, dlm_lit_of(found->output, negative), MOST_OCCURRENCES);
        for (uint32_t i = 0; i < list.size; i++)
            if (dlm_clause_size(index->formula, index->arena[list.start + i]) >= least_size)
                absorb(found, index->formula, index->arena[list.start + i], room);
    }
}

static bool exclude_each_other(const dlm_index *index, dlm_lit one, dlm_lit other) {
    DLM_EACH_OCCURRENCE(clause, index, dlm_not(one)) {
        const dlm_lit *pair = dlm_clause_begin(index->formula, clause);
        if (dlm_clause_size(index->formula, clause) == 2 &&
            (pair[0] == dlm_not(other) || pair[1] == dlm_not(other)))
            return true;
    }
    return false;
}

/* In a choice of exactly one value, each value is a function of the others. It is no gate, and
 * local search is at home with it. */
static bool is_choice(const dlm_index *index, uint32_t clause) {
    const dlm_lit *first = dlm_clause_begin(index->formula, clause);
    return exclude_each_other(index, first[0], first[1]) &&
           exclude_each_other(index, first[1], first[2]) &&
           exclude_each_other(index, first[2], first[0]);
}

static bool is_base_of_gate(const dlm_index *index, dlm_var output, uint32_t clause) {
    gate found = {.output = output};
    if (dlm_clause_size(index->formula, clause) < 3 ||
        !absorb(&found, index->formula, clause, MOST_INPUTS))
        return false;
    absorb_all(&found, index, 1, 3); /* a multiplexer or a carry has no clause over all inputs */
    absorb_all(&found, index, 0, 2);
    return found.forced == UINT64_MAX && !is_choice(index, clause);
}

static bool is_output(const dlm_index *index, dlm_var variable) {
    for (int negative = 0; negative < 2; negative++) {
        const dlm_span list = some_clauses(index, dlm_lit_of(variable, negative), MOST_BASES);
        for (uint32_t i = 0; i < list.size; i++)
            if (is_base_of_gate(index, variable, index->arena[list.start + i]))
                return true;
    }
    return false;
}

double dlm_gate_share(const dlm_index *index) {
    DLM_ASSERT(dlm_index_is_current(index));
    dlm_random random = dlm_random_seeded(0, 0);
    uint32_t used = 0, outputs = 0;
    for (uint32_t drawn = 0; drawn < SAMPLES && index->variables; drawn++) {
        const dlm_var variable = 1 + dlm_random_below(&random, index->variables);
        const dlm_lit literal = dlm_lit_of(variable, false);
        used += index->lists[literal].size || index->lists[dlm_not(literal)].size;
        outputs += is_output(index, variable);
    }
    return outputs / fmax(used, 1);
}
