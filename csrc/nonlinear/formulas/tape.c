#include "nonlinear/formulas/tape.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "nonlinear/formulas/operation.h"
#include "nonlinear/formulas/sparsity.h"

static void execute(const dlm_instruction *step, size_t count, double *slots) {
    for (const dlm_instruction *end = step + count; step < end; step++)
        slots[step->result] = dlm_apply(step->operation, slots[step->a], slots[step->b]);
}

/* Compares bits, since 0 and -0 give different results. */
static bool differs(const double *a, const double *b) {
    return memcmp(a, b, sizeof *a) != 0;
}

static bool update_is_shorter(const dlm_tape *tape, const double *x, const double *slots) {
    size_t steps = 0;
    for (size_t i = 0; i < tape->variables && steps < tape->length; i++)
        if (differs(&x[i], &slots[i]))
            steps += tape->first_dependent[i + 1] - tape->first_dependent[i];
    return steps < tape->length;
}

static void update(const dlm_tape *tape, const double *x, double *slots) {
    const size_t *first = tape->first_dependent;
    for (size_t i = 0; i < tape->variables; i++) {
        if (differs(&x[i], &slots[i])) {
            slots[i] = x[i];
            execute(tape->dependents + first[i], first[i + 1] - first[i], slots);
        }
    }
}

#ifdef DLM_CHECKING
void dlm_tape_check(const dlm_tape *tape, const double *x, const double *slots) {
    if (memcmp(x, slots, tape->variables * sizeof *x) != 0)
        abort();
    for (size_t k = 0; k < tape->length; k++) {
        const dlm_instruction *step = &tape->instructions[k];
        const double fresh = dlm_apply(step->operation, slots[step->a], slots[step->b]);
        if (fresh != slots[step->result] && !(isnan(fresh) && isnan(slots[step->result])))
            abort();
    }
}
#endif

/* The scratch holds the slots, their adjoints, and whether the slots have been filled. */
void dlm_tape_load(const dlm_tape *tape, const double *x, double *slots) {
    double *filled = &slots[2 * dlm_slot_count(tape)];
    if (*filled && tape->dependents && update_is_shorter(tape, x, slots)) {
        update(tape, x, slots);
    } else {
        if (!*filled)
            memcpy(slots + tape->variables, tape->constants, tape->constant_count * sizeof *slots);
        memcpy(slots, x, tape->variables * sizeof *x);
        execute(tape->instructions, tape->length, slots);
        *filled = 1;
    }
#ifdef DLM_CHECKING
    dlm_tape_check(tape, x, slots);
#endif
}

static int evaluate(void *data, const double *x, double *output, double *slots) {
    const dlm_tape *tape = data;
    dlm_tape_load(tape, x, slots);
    for (size_t row = 0; row < tape->output_count; row++)
        output[row] = slots[tape->outputs[row]];
    return 0;
}

/* Passes the adjoint of slot `output` down to the variables, and clears those of instructions. */
static void sweep_back(const dlm_tape *tape, size_t output, const double *slots, double *adjoints) {
    const size_t inputs = tape->variables + tape->constant_count;
    adjoints[output] = 1;
    for (size_t slot = output; slot >= inputs; slot--) {
        const double adjoint = adjoints[slot];
        if (adjoint == 0)
            continue;
        const dlm_instruction *step = &tape->instructions[slot - inputs];
        const dlm_slopes slopes =
            dlm_slopes_of(step->operation, slots[step->a], slots[step->b], slots[slot]);
        adjoints[step->a] += adjoint * slopes.by_a;
        adjoints[step->b] += adjoint * slopes.by_b;
        adjoints[slot] = 0;
    }
}

static int differentiate(void *data, const double *x, double *output, double *slots) {
    (void)x; /* the slots still hold its evaluation */
    const dlm_tape *tape = data;
    double *adjoints = slots + dlm_slot_count(tape);
    for (size_t row = 0; row < tape->output_count; row++) {
        memset(adjoints, 0, tape->variables * sizeof *adjoints);
        sweep_back(tape, tape->outputs[row], slots, adjoints);
        memcpy(output + row * tape->variables, adjoints, tape->variables * sizeof *adjoints);
    }
    return 0;
}

static bool is_well_formed(const dlm_tape *tape) {
    for (size_t k = 0; k < tape->length; k++) {
        const dlm_instruction *step = &tape->instructions[k];
        if (step->result != dlm_slot_count(tape) - tape->length + k || step->a >= step->result ||
            step->b >= step->result)
            return false;
    }
    for (size_t row = 0; row < tape->output_count; row++)
        if (tape->outputs[row] >= dlm_slot_count(tape))
            return false;
    return tape->variables > 0 && tape->output_count > 0;
}

dlm_status dlm_tape_prepare(dlm_tape *tape, dlm_kernel *kernel) {
    if (!is_well_formed(tape))
        return DLM_INVALID;
    *kernel = (dlm_kernel){
        .variables = tape->variables,
        .rows = tape->output_count - 1,
        .scratch_size = 2 * dlm_slot_count(tape) + 1,
        .cost = 1 + tape->length,
        .data = tape,
        .evaluate = evaluate,
        .differentiate = differentiate,
    };
    return dlm_find_sparsity(tape);
}

void dlm_tape_free(dlm_tape *tape) {
    free(tape->supports);
    free(tape->first_support);
    free(tape->dependents);
    free(tape->first_dependent);
    tape->supports = NULL;
    tape->dependents = NULL;
    tape->first_support = tape->first_dependent = NULL;
}
