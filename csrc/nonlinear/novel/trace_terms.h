/* What one constraint adds to the augmented Lagrangian of Wah and Wang, "Efficient and Adaptive
 * Lagrange-Multiplier Methods for Nonlinear Continuous Global Optimization". */
#ifndef DLM_TRACE_TERMS_H
#define DLM_TRACE_TERMS_H

typedef enum { DLM_EQUALITY, DLM_SLACK, DLM_MAXQ } dlm_treatment;

typedef struct {
    double value;
    double by_constraint; /* the derivative by h or g: at a saddle point, the usual multiplier */
    double by_multiplier;
} dlm_term;

dlm_term dlm_constraint_term(dlm_treatment treatment, double constraint, double multiplier);

#endif
