#include "search/quadratic/couplings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"

#define COLOURS 32
#define DEGREES 64 /* that the order tells apart */

bool dlm_is_quadratic(const dlm_formula *formula) {
    for (uint32_t clause = 0; clause < formula->clauses; clause++)
        if (formula->weights[clause] == DLM_HARD || dlm_clause_size(formula, clause) > 2)
            return false;
    return true;
}

dlm_status dlm_reserve_couplings(dlm_couplings *couplings, const dlm_formula *formula) {
    const size_t variables = (size_t)formula->variables + 1, literals = dlm_literal_count(formula);
    DLM_TRY(DLM_RESIZE(couplings->spin_of, variables));
    DLM_TRY(DLM_RESIZE(couplings->base, variables));
    DLM_TRY(DLM_RESIZE(couplings->ends, variables));
    DLM_TRY(DLM_RESIZE(couplings->items, literals + variables));
    DLM_TRY(DLM_RESIZE(couplings->reactions, variables));
    DLM_TRY(DLM_RESIZE(couplings->members, variables));
    DLM_TRY(DLM_RESIZE(couplings->block_ends, variables));
    DLM_TRY(DLM_RESIZE(couplings->ranks, variables));
    DLM_TRY(DLM_RESIZE(couplings->blocks, variables));
    DLM_TRY(DLM_RESIZE(couplings->others, literals + 1));
    DLM_TRY(DLM_RESIZE(couplings->sums, variables));
    memset(couplings->sums, 0, variables * sizeof *couplings->sums);
    return DLM_OK;
}

void dlm_release_couplings(dlm_couplings *couplings) {
    free(couplings->spin_of);
    free(couplings->base);
    free(couplings->ends);
    free(couplings->items);
    free(couplings->reactions);
    free(couplings->members);
    free(couplings->block_ends);
    free(couplings->ranks);
    free(couplings->blocks);
    free(couplings->others);
    free(couplings->sums);
}

/* The clause's other literal, or this one if it is a unit. */
static dlm_lit partner_in(const dlm_formula *formula, uint32_t clause, dlm_lit literal) {
    return dlm_clause_begin(formula, clause)[0] ^ dlm_clause_end(formula, clause)[-1] ^ literal;
}

/* Leaves each variable's block in `spin_of`. */
static void find_blocks(dlm_couplings *couplings, const dlm_index *index, const uint16_t *marks,
                        uint16_t mask) {
    uint32_t *const block_of = couplings->spin_of, count = 0, next = 0;
    memset(block_of, 0, ((size_t)index->variables + 1) * sizeof *block_of);
    couplings->spins = couplings->block_ends[0] = 0;
    for (dlm_var first = 1; first <= index->variables; first++) {
        if (block_of[first])
            continue;
        block_of[couplings->members[count++] = first] = ++couplings->spins;
        for (; mask && next < 2 * count; next++) {
            const dlm_lit literal = dlm_lit_of(couplings->members[next / 2], next % 2);
            DLM_EACH_OCCURRENCE(clause, index, literal) {
                const dlm_var other = dlm_var_of(partner_in(index->formula, clause, literal));
                if (!block_of[other] && !((marks[other] ^ marks[first]) & mask))
                    block_of[couplings->members[count++] = other] = couplings->spins;
            }
        }
        couplings->block_ends[couplings->spins] = count;
    }
}

static double sign_of(const dlm_couplings *couplings, dlm_lit literal) {
    return dlm_is_true(couplings->base, literal) ? 1 : -1;
}

/* A clause of the signed spins a and b costs its weight times (1 - a)(1 - b) / 4. */
static void gather(dlm_couplings *couplings, const dlm_index *index, uint32_t block) {
    couplings->others[0] = 0;
    couplings->other_count = 1;
    for (uint32_t i = 2 * couplings->block_ends[block - 1]; i < 2 * couplings->block_ends[block];
         i++) {
        const dlm_lit literal = dlm_lit_of(couplings->members[i / 2], i % 2);
        DLM_EACH_OCCURRENCE(clause, index, literal) {
            const dlm_lit partner = partner_in(index->formula, clause, literal);
            const uint32_t other = couplings->spin_of[dlm_var_of(partner)];
            const double weight =
                (double)index->formula->weights[clause] * sign_of(couplings, literal);
            couplings->sums[0] -= partner == literal ? 2 * weight : weight;
            if (other == block)
                continue;
            couplings->others[couplings->other_count++] = other;
            couplings->sums[other] += weight * sign_of(couplings, partner);
        }
    }
}

/* Gives the next of the gathered sums that is not 0, and clears it; false if there is none. */
static bool take(dlm_couplings *couplings, uint32_t *other, double *sum) {
    while (couplings->other_count) {
        *other = couplings->others[--couplings->other_count];
        *sum = couplings->sums[*other];
        couplings->sums[*other] = 0;
        if (*sum)
            return true;
    }
    return false;
}

/* Colours the blocks greedily, ranks them by colour and degree, and measures their strengths. */
static void survey(dlm_couplings *couplings, const dlm_index *index) {
    double strongest = 1, norms = 0, sum;
    uint32_t *const ranks = couplings->ranks, coupled = 0;
    for (uint32_t block = 1, other; block <= couplings->spins; block++) {
        uint32_t used = 0, degree = 0;
        double field = 0, squares = 0;
        for (gather(couplings, index, block); take(couplings, &other, &sum); degree++) {
            used |= other && other < block ? UINT32_C(1) << ranks[other] / DEGREES : 0;
            field += fabs(sum);
            squares += sum * sum;
        }
        const uint32_t colour = ~used ? (uint32_t)__builtin_ctz(~used) : block % COLOURS;
        ranks[block] = colour * DEGREES + (degree < DEGREES ? degree : DEGREES - 1);
        strongest = fmax(strongest, field);
        norms += sqrt(squares);
        coupled += degree > 0;
    }
    const double unit = DLM_STRONGEST_FIELD / strongest;
    couplings->unit = unit > 1 ? floor(unit) : unit; /* so equal sums stay equal */
    couplings->typical = coupled ? norms / coupled : 1;
}

/* A counting sort. Afterwards `ranks` has each block's spin, and `blocks` each spin's block. */
static void number_spins(dlm_couplings *couplings) {
    uint32_t *const ranks = couplings->ranks, next[COLOURS * DEGREES + 1] = {1};
    for (uint32_t block = 1; block <= couplings->spins; block++)
        next[ranks[block] + 1]++;
    for (size_t rank = 1; rank < COLOURS * DEGREES; rank++)
        next[rank] += next[rank - 1];
    for (uint32_t block = 1; block <= couplings->spins; block++)
        couplings->blocks[ranks[block] = next[ranks[block]]++] = block;
    ranks[0] = 0;
}

/* Spin 0 adapts to nothing, so the linear term is left out. */
static float reaction_on(const dlm_couplings *couplings, uint32_t spin) {
    const double typical = couplings->typical * couplings->unit;
    double squares = 0;
    for (uint32_t i = couplings->ends[spin - 1]; i < couplings->ends[spin]; i++) {
        const dlm_coupling item = couplings->items[i];
        squares += item.spin ? (double)item.strength * item.strength : 0;
    }
    return (float)fmin(fmax(squares / typical - typical, 0), DLM_STRONGEST_FIELD);
}

void dlm_couple(dlm_couplings *couplings, const dlm_index *index, const dlm_value *base,
                const uint16_t *marks, uint16_t mask) {
    memcpy(couplings->base, base, (size_t)index->variables + 1);
    find_blocks(couplings, index, marks, mask);
    survey(couplings, index);
    number_spins(couplings);
    uint32_t end = couplings->ends[0] = 0, other;
    double sum;
    for (uint32_t spin = 1; spin <= couplings->spins; couplings->ends[spin++] = end)
        for (gather(couplings, index, couplings->blocks[spin]); take(couplings, &other, &sum);)
            couplings->items[end++] =
                (dlm_coupling){couplings->ranks[other], (int32_t)lround(sum * couplings->unit)};
    for (uint32_t spin = 1; spin <= couplings->spins; spin++)
        couplings->reactions[spin] = reaction_on(couplings, spin);
    for (dlm_var variable = 1; variable <= index->variables; variable++)
        couplings->spin_of[variable] = couplings->ranks[couplings->spin_of[variable]];
}
