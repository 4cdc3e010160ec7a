/* Formulas as a straight-line program, which is evaluated forwards and differentiated backwards.
 *
 * Values live in numbered slots: the variables, then the constants, then one for each
 * instruction. Most searches change one variable at a time, so the slots are kept between
 * evaluations and only the instructions that depend on a changed variable run again. */
#ifndef DLM_TAPE_H
#define DLM_TAPE_H

#include "common/status.h"
#include "nonlinear/kernel.h"

/* The operands are earlier slots. An operation with one operand has it as both. */
typedef struct {
    uint32_t operation, a, b, result;
} dlm_instruction;

typedef struct {
    /* The caller sets these, and keeps the arrays alive. */
    size_t variables, constant_count, length, output_count;
    const double *constants;
    const dlm_instruction *instructions;
    const uint32_t *outputs; /* the slots of the objective and of each row */

    /* Slot s depends on the variables from supports[first_support[s]] up to the next slot's, in
     * rising order. Variable i affects the instructions from dependents[first_dependent[i]] up to
     * the next variable's. A tape too dense for these lists has none, and always runs whole. */
    uint32_t *supports;
    size_t *first_support;
    dlm_instruction *dependents;
    size_t *first_dependent;
} dlm_tape;

static inline size_t dlm_slot_count(const dlm_tape *tape) {
    return tape->variables + tape->constant_count + tape->length;
}

/* Makes the lists and fills in `kernel`. Free the tape even if this fails. */
dlm_status dlm_tape_prepare(dlm_tape *tape, dlm_kernel *kernel);
void dlm_tape_free(dlm_tape *tape);

/* Brings the slots, which are the start of the kernel's scratch, up to date with `x`. */
void dlm_tape_load(const dlm_tape *tape, const double *x, double *slots);

#ifdef DLM_CHECKING
/* Aborts unless the slots are what running the whole tape on `x` gives. */
void dlm_tape_check(const dlm_tape *tape, const double *x, const double *slots);
#endif

#endif
