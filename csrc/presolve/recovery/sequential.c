/* Sequential counters (Sinz, 2005), in the irredundant form that python-sat writes.
 *
 * For at most t of n inputs x there is a grid s[k][j], with k < t and j < n - t, which says that
 * more than k of the inputs up to x[j + k] are true:
 *
 *   s[k][j - 1]             implies s[k][j]    along a level
 *   s[k - 1][j] & x[j + k]  implies s[k][j]    from the level below, which on level 0 is true
 *   s[t - 1][j] & x[j + t]  is false
 *
 * Read from the opposite corner, with the auxiliaries negated, it is a counter of the same row. */
#include "presolve/recovery/finder.h"

/* The input that implies a cell of level 0, as the cell before it does. Or else 0. */
static dlm_lit input_of(dlm_finder *finder, dlm_lit cell, dlm_lit previous) {
    for (uint32_t i = 0; i < dlm_count_with(finder, cell); i++) {
        const dlm_lit other =
            dlm_remaining_literal(finder, dlm_clause_with(finder, cell, i), cell, 0);
        if (other && other != dlm_not(previous))
            return dlm_not(other);
    }
    return 0;
}

/* Whether the clauses that use `cell` are one that implies `next`, if any, and one with the input.
 * If so, `above` gets what the second implies, or 0 on the top level. */
static bool is_used_as_cell(dlm_finder *finder, dlm_lit cell, dlm_lit next, dlm_lit input,
                            dlm_lit *above) {
    const uint32_t count = dlm_count_with(finder, dlm_not(cell));
    bool chained = !next, counted = false;
    for (uint32_t i = 0; count == (next ? 2 : 1) && i < count; i++) {
        const uint32_t clause = dlm_clause_with(finder, dlm_not(cell), i);
        const dlm_lit other = dlm_remaining_literal(finder, clause, dlm_not(cell), 0);
        const dlm_lit implied =
            dlm_remaining_literal(finder, clause, dlm_not(cell), dlm_not(input));
        if (next && other == next) {
            chained = true;
        } else if (implied || other == dlm_not(input)) {
            counted = true;
            *above = implied;
        }
    }
    return chained && counted;
}

/* Whether every use of the literal has at most three literals, and there are one or two. */
static bool could_be_cell(const dlm_finder *finder, dlm_lit literal) {
    const uint32_t count = dlm_count_with(finder, dlm_not(literal));
    bool could = count == 1 || count == 2;
    for (uint32_t i = 0; could && i < count; i++)
        could = dlm_clause_size(finder->formula, dlm_clause_with(finder, dlm_not(literal), i)) <= 3;
    return could;
}

/* The cell after this one on level 0, or 0. In "at most one" an input can look just like it, so
 * the candidate with more uses, with which the level would go on, is preferred. */
static dlm_lit next_on_first_level(dlm_finder *finder, dlm_lit cell, dlm_lit *input) {
    dlm_lit best = 0, above;
    for (uint32_t i = 0; dlm_count_with(finder, dlm_not(cell)) == 2 && i < 2; i++) {
        const uint32_t clause = dlm_clause_with(finder, dlm_not(cell), i);
        const dlm_lit next = dlm_remaining_literal(finder, clause, dlm_not(cell), 0);
        if (!next || dlm_count_with(finder, next) != 2 || !could_be_cell(finder, next))
            continue;
        const dlm_lit its_input = input_of(finder, next, cell);
        if (!its_input || !is_used_as_cell(finder, cell, next, its_input, &above))
            continue;
        if (!best || dlm_count_with(finder, dlm_not(next)) > dlm_count_with(finder, dlm_not(best)))
            best = next, *input = its_input;
    }
    return best;
}

static dlm_status read_first_level(dlm_finder *finder, dlm_lit cell) {
    dlm_lit input = input_of(finder, cell, 0);
    for (; cell && finder->inputs.size <= finder->formula->variables;
         cell = next_on_first_level(finder, cell, &input)) {
        DLM_TRY(dlm_append(&finder->auxiliaries, cell));
        DLM_TRY(dlm_append(&finder->inputs, input));
    }
    return DLM_OK;
}

/* The input that the last cell of a level is used with, which no lower level has. Or else 0. */
static dlm_lit last_input(dlm_finder *finder, dlm_lit last, dlm_lit previous_above) {
    if (dlm_count_with(finder, dlm_not(last)) != 1)
        return 0;
    const uint32_t clause = dlm_clause_with(finder, dlm_not(last), 0);
    dlm_lit negated = previous_above ? 0 : dlm_remaining_literal(finder, clause, dlm_not(last), 0);
    const dlm_lit used = dlm_not(previous_above);
    for (uint32_t i = 0; previous_above && !negated && i < dlm_count_with(finder, used); i++) {
        const dlm_lit above =
            dlm_remaining_literal(finder, dlm_clause_with(finder, used, i), used, 0);
        const bool fits = above && dlm_count_with(finder, above) == 2 &&
                          dlm_count_with(finder, dlm_not(above)) == 1 &&
                          could_be_cell(finder, above);
        negated = fits ? dlm_remaining_literal(finder, clause, dlm_not(last), above) : 0;
    }
    return negated ? dlm_not(negated) : 0;
}

typedef enum { MALFORMED, GOES_ON, TOP } level_kind;

/* Checks the uses of a level's cells, and appends the level above and its new input. */
static dlm_status read_level_above(dlm_finder *finder, size_t level, size_t width,
                                   level_kind *kind) {
    dlm_lit previous = 0, above;
    *kind = MALFORMED;
    for (size_t j = 0; j < width; j++, previous = above) {
        const dlm_lit *cells = finder->auxiliaries.items + level * width;
        const bool is_last = j + 1 == width;
        const dlm_lit input =
            is_last ? last_input(finder, cells[j], previous) : finder->inputs.items[j + level + 1];
        if (!input || !is_used_as_cell(finder, cells[j], is_last ? 0 : cells[j + 1], input, &above))
            return DLM_OK;
        if ((j && !above != !previous) || (above && dlm_count_with(finder, above) != (j ? 2 : 1)))
            return DLM_OK;
        if (above)
            DLM_TRY(dlm_append(&finder->auxiliaries, above));
        if (is_last)
            DLM_TRY(dlm_append(&finder->inputs, input));
    }
    *kind = previous ? GOES_ON : TOP;
    return DLM_OK;
}

dlm_status dlm_find_sequential_counter(dlm_finder *finder, dlm_lit first) {
    if (dlm_count_with(finder, first) != 1 || dlm_count_with(finder, dlm_not(first)) != 2 ||
        finder->replaced[dlm_clause_with(finder, first, 0)] || !dlm_implied_by(finder, first, 0))
        return DLM_OK;
    DLM_TRY(read_first_level(finder, first));
    const size_t width = finder->auxiliaries.size;
    level_kind kind = width > 1 ? GOES_ON : MALFORMED;
    size_t levels = 0;
    while (kind == GOES_ON && finder->auxiliaries.size <= finder->formula->variables)
        DLM_TRY(read_level_above(finder, levels++, width, &kind));
    return kind == TOP ? dlm_replace_counter(finder, levels) : DLM_OK;
}
