#include "presolve/proof.h"

#include <inttypes.h>
#include <stdio.h>

#define LONGEST_WORD sizeof "-2147483648 "

static void write_word(dlm_simplifier *simplifier, int32_t number, char separator) {
    dlm_simplification *result = simplifier->result;
    const size_t needed = result->proof_size + LONGEST_WORD;
    if (dlm_succeeds(simplifier, DLM_RESERVE(result->proof, result->proof_capacity, needed)))
        result->proof_size += (size_t)snprintf(result->proof + result->proof_size, LONGEST_WORD,
                                               "%" PRId32 "%c", number, separator);
}

void dlm_proof_add(dlm_simplifier *simplifier, const dlm_lit *literals, size_t size) {
    if (!simplifier->with_proof)
        return;
    /* Books no work, or asking for a proof would change where the techniques give up. */
    for (size_t i = 0; i < size; i++) {
        if (i % DLM_CHECK_INTERVAL == DLM_CHECK_INTERVAL - 1 &&
            !dlm_budget_check(simplifier->budget))
            dlm_succeeds(simplifier, DLM_STOPPED);
        if (simplifier->halted)
            return;
        write_word(simplifier, dlm_to_dimacs(literals[i]), ' ');
    }
    write_word(simplifier, 0, '\n');
}
