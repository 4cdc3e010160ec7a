/* Groups in which a binary clause forbids each pair of literals, grown greedily.
 *
 * While a group grows, the mark of a literal counts the members that it is known to exclude. So it
 * may join if that is all of them. */
#include "presolve/recovery/finder.h"

#define SMALLEST_GROUP 3

/* The literal that a member's clause number `index` forbids beside it, or 0. */
static dlm_lit excluded_by(dlm_finder *finder, dlm_lit member, uint32_t index) {
    const uint32_t clause = dlm_clause_with(finder, dlm_not(member), index);
    const dlm_lit other = dlm_remaining_literal(finder, clause, dlm_not(member), 0);
    return other && dlm_clause_weight(finder->formula, clause) == DLM_HARD ? dlm_not(other) : 0;
}

static uint32_t clauses_against(const dlm_finder *finder, dlm_lit member) {
    return dlm_count_with(finder, dlm_not(member));
}

static bool may_join(const dlm_finder *finder, dlm_lit literal) {
    return (size_t)finder->marks[literal] == finder->inputs.size;
}

static dlm_status join(dlm_finder *finder, dlm_lit member) {
    for (uint32_t i = 0; i < clauses_against(finder, member); i++) {
        const dlm_lit other = excluded_by(finder, member, i);
        if (other && may_join(finder, other))
            finder->marks[other]++;
    }
    return dlm_append(&finder->inputs, member);
}

/* Only those that the first member excludes have a mark. */
static void clear_marks(dlm_finder *finder) {
    const dlm_lit first = finder->inputs.items[0];
    for (uint32_t i = 0; i < clauses_against(finder, first); i++)
        finder->marks[excluded_by(finder, first, i)] = 0;
}

static dlm_status replace_group(dlm_finder *finder, size_t least) {
    const dlm_literals *group = &finder->inputs;
    for (size_t place = 0; place < group->size; place++)
        finder->marks[group->items[place]] = 1;
    for (size_t place = 0; place < group->size; place++) {
        const dlm_lit member = group->items[place];
        for (uint32_t i = 0; i < clauses_against(finder, member); i++)
            if (finder->marks[excluded_by(finder, member, i)])
                finder->replaced[dlm_clause_with(finder, dlm_not(member), i)] = true;
    }
    for (size_t place = 0; place < group->size; place++)
        finder->marks[group->items[place]] = 0;
    finder->recovery->groups++;
    return dlm_add_recovered_row(finder, least, 1);
}

dlm_status dlm_find_exactly_one(dlm_finder *finder, uint32_t clause) {
    const uint32_t size = dlm_clause_size(finder->formula, clause);
    if (size < SMALLEST_GROUP || finder->replaced[clause] ||
        dlm_clause_weight(finder->formula, clause) != DLM_HARD)
        return DLM_OK;
    DLM_EACH_LITERAL(literal, finder->formula, clause) {
        if (!may_join(finder, literal))
            break;
        DLM_TRY(join(finder, literal));
    }
    clear_marks(finder);
    if (finder->inputs.size < size)
        return DLM_OK;
    finder->replaced[clause] = true;
    return replace_group(finder, 1);
}

static bool is_replaced(const dlm_finder *finder, dlm_lit member, uint32_t index) {
    return finder->replaced[dlm_clause_with(finder, dlm_not(member), index)];
}

dlm_status dlm_find_at_most_one(dlm_finder *finder, dlm_lit first) {
    for (uint32_t seed = 0; seed + 1 < clauses_against(finder, first); seed++) {
        if (is_replaced(finder, first, seed) || !excluded_by(finder, first, seed))
            continue;
        finder->inputs.size = 0;
        DLM_TRY(join(finder, first));
        for (uint32_t i = seed; i < clauses_against(finder, first); i++) {
            const dlm_lit other = excluded_by(finder, first, i);
            if (other && !is_replaced(finder, first, i) && may_join(finder, other))
                DLM_TRY(join(finder, other));
        }
        clear_marks(finder);
        if (finder->inputs.size >= SMALLEST_GROUP)
            DLM_TRY(replace_group(finder, 0));
        if (finder->work > dlm_literal_count(finder->formula))
            break;
    }
    return DLM_OK;
}
