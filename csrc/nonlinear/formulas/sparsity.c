#include "nonlinear/formulas/sparsity.h"

#include <stdlib.h>

#include "common/memory.h"

/* Each entry takes 28 bytes: a variable, a copy of an instruction, and a slope. */
#define MOST_ENTRIES (1 << 24)

size_t dlm_unite(dlm_indices a, dlm_indices b, uint32_t *both) {
    size_t count = 0;
    for (size_t p = 0, q = 0; p < a.count || q < b.count; count++) {
        const uint32_t from_a = p < a.count ? a.items[p] : UINT32_MAX;
        const uint32_t from_b = q < b.count ? b.items[q] : UINT32_MAX;
        both[count] = from_a < from_b ? from_a : from_b;
        p += from_a <= from_b;
        q += from_b <= from_a;
    }
    return count;
}

static dlm_status list_supports(dlm_tape *tape) {
    size_t count = 0, capacity = 0;
    DLM_TRY(DLM_RESIZE(tape->first_support, dlm_slot_count(tape) + 1));
    DLM_TRY(DLM_RESERVE(tape->supports, capacity, tape->variables));
    tape->first_support[0] = 0;
    for (size_t slot = 0; slot < tape->variables + tape->constant_count; slot++) {
        if (slot < tape->variables)
            tape->supports[count++] = (uint32_t)slot;
        tape->first_support[slot + 1] = count;
    }
    for (size_t k = 0; k < tape->length; k++) {
        const dlm_instruction *step = &tape->instructions[k];
        if (count > MOST_ENTRIES)
            return DLM_TOO_LARGE;
        DLM_TRY(DLM_RESERVE(tape->supports, capacity, count + tape->variables));
        count += dlm_unite(dlm_support(tape, step->a), dlm_support(tape, step->b),
                           tape->supports + count);
        tape->first_support[step->result + 1] = count;
    }
    return DLM_OK;
}

/* Transposes the supports by a counting sort, which keeps the instructions in their order. */
static dlm_status list_dependents(dlm_tape *tape) {
    const size_t entries = tape->first_support[dlm_slot_count(tape)];
    size_t *first = tape->first_dependent = calloc(tape->variables + 2, sizeof *first);
    if (!first)
        return DLM_NO_MEMORY;
    DLM_TRY(DLM_RESIZE(tape->dependents, entries));
    for (size_t entry = tape->variables; entry < entries; entry++)
        first[tape->supports[entry] + 2]++;
    for (size_t i = 0; i < tape->variables; i++)
        first[i + 2] += first[i + 1];
    for (size_t k = 0; k < tape->length; k++) {
        const dlm_indices support = dlm_support(tape, tape->instructions[k].result);
        for (size_t p = 0; p < support.count; p++)
            tape->dependents[first[support.items[p] + 1]++] = tape->instructions[k];
    }
    return DLM_OK;
}

dlm_status dlm_find_sparsity(dlm_tape *tape) {
    const dlm_status status = list_supports(tape);
    if (status != DLM_TOO_LARGE)
        return status == DLM_OK ? list_dependents(tape) : status;
    dlm_tape_free(tape);
    return DLM_OK;
}
