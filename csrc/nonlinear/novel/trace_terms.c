#include "nonlinear/novel/trace_terms.h"

#include <math.h>

/* MaxQ's exponent rises from half of this at the boundary, through 2 at g = 1, to all of it. */
#define LARGEST_EXPONENT 2.5

/* Its push sets in with infinite slope, which stalls LSODA, so it is ramped up over this width. */
#define RAMP 1e-5

/* Eq. 4. */
static dlm_term equality_term(double h, double multiplier) {
    return (dlm_term){(multiplier + h) * h, multiplier + 2 * h, h};
}

/* Eq. 7: g + z^2 = 0, with the best slack z put in. A satisfied constraint goes on pushing until
 * its multiplier has run down, so the search overshoots the boundary from both sides. The term is
 * half of the printed one, as the derivative in the paper's text has it. */
static dlm_term slack_term(double g, double multiplier) {
    const double push = fmax(0, multiplier + g);
    return (dlm_term){(push * push - multiplier * multiplier) / 2, push, push - multiplier};
}

/* Eqs. 15 to 20: max(0, g)^q = 0. A satisfied constraint is silent, so the search comes to the
 * boundary from outside and does not swing. */
static dlm_term maxq_term(double g, double multiplier) {
    if (g <= 0)
        return (dlm_term){0, 0, 0};
    const double steepness = -log(LARGEST_EXPONENT / 2 - 1);
    const double q = LARGEST_EXPONENT / (1 + exp(-steepness * g));
    const double q_slope = steepness * q * (1 - q / LARGEST_EXPONENT);
    const double log_g = log(g), p = exp(q * log_g);
    dlm_term term = equality_term(p, multiplier);
    term.by_constraint *= q_slope * p * log_g + q * (p / g);
    term.by_constraint *= fmin(1, g / RAMP);
    return term;
}

dlm_term dlm_constraint_term(dlm_treatment treatment, double constraint, double multiplier) {
    return treatment == DLM_EQUALITY ? equality_term(constraint, multiplier)
           : treatment == DLM_SLACK  ? slack_term(constraint, multiplier)
                                     : maxq_term(constraint, multiplier);
}
