#include "nonlinear/formulas/derivatives.h"

#include "nonlinear/formulas/operation.h"

/* A factor of zero wins over one that is not finite, as in the branch that a gate shuts. */
static double times(double a, double b) {
    return a == 0 || b == 0 ? 0 : a * b;
}

void dlm_sweep_tangents(const dlm_tape *tape, const double *slots, double *tangents) {
    const size_t *first = tape->first_support;
    const uint32_t *supports = tape->supports;
    for (size_t i = 0; i < tape->variables; i++)
        tangents[i] = 1;
    for (size_t k = 0; k < tape->length; k++) {
        const dlm_instruction *step = &tape->instructions[k];
        const dlm_slopes slopes =
            dlm_slopes_of(step->operation, slots[step->a], slots[step->b], slots[step->result]);
        size_t p = first[step->a], q = first[step->b];
        for (size_t entry = first[step->result]; entry < first[step->result + 1]; entry++) {
            double sum = 0;
            if (p < first[step->a + 1] && supports[p] == supports[entry])
                sum += times(slopes.by_a, tangents[p++]);
            if (q < first[step->b + 1] && supports[q] == supports[entry])
                sum += times(slopes.by_b, tangents[q++]);
            tangents[entry] = sum;
        }
    }
}

/* Lists the lower triangle of `weight` times the outer product of two slots' gradients. */
static void list_product(const dlm_tape *tape, const double *tangents, size_t left, size_t right,
                         double weight, dlm_hessian *hessian) {
    const size_t *first = tape->first_support;
    const uint32_t *supports = tape->supports;
    for (size_t p = first[left]; p < first[left + 1]; p++) {
        for (size_t q = first[right]; q < first[right + 1] && supports[q] <= supports[p]; q++) {
            if (hessian->rows) {
                hessian->rows[hessian->count] = supports[p];
                hessian->columns[hessian->count] = supports[q];
            }
            if (hessian->terms) {
                const double term = weight * tangents[p] * tangents[q];
                hessian->terms[hessian->count] = isfinite(term) ? term : 0;
            }
            hessian->count++;
        }
    }
}

/* By the chain rule, each instruction adds its own curvature along its operands' gradients. */
static void list_instruction(const dlm_tape *tape, const double *tangents,
                             const dlm_instruction *step, dlm_curvatures weights,
                             dlm_hessian *hessian) {
    const dlm_curvatures shape = dlm_curved_in(step->operation);
    if (shape.by_aa)
        list_product(tape, tangents, step->a, step->a, weights.by_aa, hessian);
    if (shape.by_ab) {
        list_product(tape, tangents, step->a, step->b, weights.by_ab, hessian);
        list_product(tape, tangents, step->b, step->a, weights.by_ab, hessian);
    }
    if (shape.by_bb)
        list_product(tape, tangents, step->b, step->b, weights.by_bb, hessian);
}

double dlm_most_hessian_terms(const dlm_tape *tape) {
    double count = 0;
    for (size_t k = 0; k < tape->length; k++) {
        const dlm_instruction *step = &tape->instructions[k];
        const dlm_curvatures shape = dlm_curved_in(step->operation);
        const double a = (double)dlm_support(tape, step->a).count;
        const double b = (double)dlm_support(tape, step->b).count;
        count += shape.by_aa * a * a + shape.by_ab * 2 * a * b + shape.by_bb * b * b;
    }
    return count;
}

void dlm_hessian_pattern(const dlm_tape *tape, dlm_hessian *hessian) {
    for (size_t k = tape->length; k-- > 0;)
        list_instruction(tape, NULL, &tape->instructions[k], (dlm_curvatures){0}, hessian);
}

void dlm_hessian_terms(const dlm_tape *tape, const double *slots, const double *tangents,
                       double *adjoints, dlm_hessian *hessian) {
    for (size_t k = tape->length; k-- > 0;) {
        const dlm_instruction *step = &tape->instructions[k];
        const double a = slots[step->a], b = slots[step->b], r = slots[step->result];
        const double adjoint = adjoints[step->result];
        const dlm_slopes slopes = dlm_slopes_of(step->operation, a, b, r);
        const dlm_curvatures own = dlm_curvatures_of(step->operation, a, b, r);
        adjoints[step->a] += times(adjoint, slopes.by_a);
        adjoints[step->b] += times(adjoint, slopes.by_b);
        const dlm_curvatures weights = {adjoint * own.by_aa, adjoint * own.by_ab,
                                        adjoint * own.by_bb};
        list_instruction(tape, tangents, step, weights, hessian);
    }
}
