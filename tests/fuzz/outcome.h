/* What the libFuzzer targets ask of a reader's outcome. */
#ifndef DLM_FUZZ_OUTCOME_H
#define DLM_FUZZ_OUTCOME_H

#include <assert.h>
#include <string.h>

#include "formats/dimacs/reader.h"

typedef struct {
    dlm_status status;
    dlm_message error, warning;
    dlm_formula formula;
} outcome;

static bool same_message(const dlm_message *a, const dlm_message *b) {
    return a->line == b->line && !strcmp(a->text, b->text);
}

static bool same_clauses(const dlm_formula *a, const dlm_formula *b) {
    bool same = a->clauses == b->clauses;
    for (uint32_t clause = 0; same && clause < a->clauses; clause++)
        same = dlm_clause_weight(a, clause) == dlm_clause_weight(b, clause) &&
               dlm_clause_size(a, clause) == dlm_clause_size(b, clause) &&
               !memcmp(dlm_clause_begin(a, clause), dlm_clause_begin(b, clause),
                       dlm_clause_size(a, clause) * sizeof(dlm_lit));
    return same;
}

static void check_totals(const dlm_formula *formula) {
    uint64_t left = formula->total_weight;
    for (uint32_t clause = 0; clause < formula->clauses; clause++) {
        const uint64_t weight = dlm_clause_weight(formula, clause);
        assert(weight == DLM_HARD || (weight <= DLM_MAX_WEIGHT && weight <= left));
        left -= weight == DLM_HARD ? 0 : weight;
        DLM_EACH_LITERAL(literal, formula, clause)
            assert(dlm_var_of(literal) >= 1 && dlm_var_of(literal) <= formula->variables);
    }
    assert(left == 0 && formula->variables <= DLM_MAX_VARIABLES);
}

static bool same_rows(const dlm_rows *a, const dlm_rows *b) {
    bool same = a->count == b->count && a->term_count == b->term_count &&
                (!a->count || !memcmp(a->items, b->items, a->count * sizeof *a->items));
    for (uint32_t i = 0; same && i < a->term_count; i++)
        same = a->terms[i].coefficient == b->terms[i].coefficient &&
               a->terms[i].literal == b->terms[i].literal;
    return same;
}

static void check_rows(const dlm_formula *formula) {
    for (uint32_t number = 0; number < formula->rows.count; number++) {
        const dlm_row row = formula->rows.items[number];
        int64_t left = row.total;
        for (uint32_t i = row.start; i < row.start + row.size; i++) {
            const dlm_term term = formula->rows.terms[i];
            assert(0 < term.coefficient && term.coefficient <= left);
            assert(dlm_var_of(term.literal) >= 1 && dlm_var_of(term.literal) <= formula->variables);
            left -= term.coefficient;
        }
        assert(left == 0);
        assert(!row.size || (0 < row.least && row.least <= row.most && row.most <= row.total));
    }
}

/* For a text that was read whole, and in pieces. */
static void check_outcomes(const outcome *whole, const outcome *cut) {
    assert(whole->status == cut->status);
    assert((whole->status == DLM_INVALID) == (whole->error.text[0] != '\0'));
    assert(same_message(&whole->error, &cut->error) &&
           same_message(&whole->warning, &cut->warning));
    assert(same_clauses(&whole->formula, &cut->formula));
    assert(same_rows(&whole->formula.rows, &cut->formula.rows));
    check_totals(&whole->formula);
    check_rows(&whole->formula);
}

#endif
