/* The operations of a formula, with their values and derivatives. A truth is 1 or 0. */
#ifndef DLM_OPERATION_H
#define DLM_OPERATION_H

#include <math.h>

/* Each entry gives a name, the result r of operands a and b, and its slopes by a and by b.
 * NaN passes through all of them, except through the branch that `gate` shuts. */
#define DLM_OPERATIONS(X)                                                                          \
    X(add, a + b, 1, 1)                                                                            \
    X(subtract, a - b, 1, -1)                                                                      \
    X(multiply, (a) * (b), b, a)                                                                   \
    X(divide, a / b, 1 / b, -r / b)                                                                \
    X(negate, -a, -1, 0)                                                                           \
    X(pow, isunordered(a, b) ? NAN : pow(a, b), (b) * pow(dlm_off_zero(a), b - 1),                 \
      a > 0 ? (r) * log(a) : 0)                                                                    \
    X(sqrt, sqrt(a), 0.5 / sqrt(dlm_off_zero(a)), 0)                                               \
    X(abs, fabs(a), a < 0 ? -1 : 1, 0)                                                             \
    X(min, a <= b || isnan(a) ? a : b, a <= b, a > b)                                              \
    X(max, a >= b || isnan(a) ? a : b, a >= b, a < b)                                              \
    X(exp, exp(a), r, 0)                                                                           \
    X(log, log(a), 1 / a, 0)                                                                       \
    X(log10, log10(a), 1 / (log(10) * a), 0)                                                       \
    X(sin, sin(a), cos(a), 0)                                                                      \
    X(cos, cos(a), -sin(a), 0)                                                                     \
    X(tan, tan(a), 1 + (r) * (r), 0)                                                               \
    X(asin, asin(a), 1 / sqrt(1 - (a) * (a)), 0)                                                   \
    X(acos, acos(a), -1 / sqrt(1 - (a) * (a)), 0)                                                  \
    X(atan, atan(a), 1 / (1 + (a) * (a)), 0)                                                       \
    X(atan2, atan2(a, b), b / ((a) * (a) + (b) * (b)), -a / ((a) * (a) + (b) * (b)))               \
    X(sinh, sinh(a), cosh(a), 0)                                                                   \
    X(cosh, cosh(a), sinh(a), 0)                                                                   \
    X(tanh, tanh(a), 1 - (r) * (r), 0)                                                             \
    X(asinh, asinh(a), 1 / hypot(a, 1), 0)                                                         \
    X(acosh, acosh(a), 1 / sqrt((a) * (a) - 1), 0)                                                 \
    X(atanh, atanh(a), 1 / (1 - (a) * (a)), 0)                                                     \
    X(floor, floor(a), 0, 0)                                                                       \
    X(ceil, ceil(a), 0, 0)                                                                         \
    X(fmod, fmod(a, b), 1, -trunc(a / b))                                                          \
    X(less, isunordered(a, b) ? NAN : (double)(a < b), 0, 0)                                       \
    X(equal, isunordered(a, b) ? NAN : (double)(a == b), 0, 0)                                     \
    X(gate, isnan(a) ? a : a != 0 ? b : 0, 0, a != 0)

/* The operations that are not piecewise linear, with their second derivatives: twice by a, by a
 * and b, and twice by b. */
#define DLM_CURVED_OPERATIONS(X)                                                                   \
    X(multiply, 0, 1, 0)                                                                           \
    X(divide, 0, -1 / ((b) * (b)), 2 * r / ((b) * (b)))                                            \
    X(pow, (b) * (b - 1) * pow(dlm_off_zero(a), b - 2), a > 0 ? r / a * (1 + (b) * log(a)) : 0,    \
      a > 0 ? (r) * log(a) * log(a) : 0)                                                           \
    X(sqrt, -0.25 * pow(dlm_off_zero(a), -1.5), 0, 0)                                              \
    X(exp, r, 0, 0)                                                                                \
    X(log, -1 / ((a) * (a)), 0, 0)                                                                 \
    X(log10, -1 / (log(10) * (a) * (a)), 0, 0)                                                     \
    X(sin, -r, 0, 0)                                                                               \
    X(cos, -r, 0, 0)                                                                               \
    X(tan, 2 * (r) * (1 + (r) * (r)), 0, 0)                                                        \
    X(asin, (a) * pow(1 - (a) * (a), -1.5), 0, 0)                                                  \
    X(acos, -(a) * pow(1 - (a) * (a), -1.5), 0, 0)                                                 \
    X(atan, -2 * a / pow(1 + (a) * (a), 2), 0, 0)                                                  \
    X(atan2, -2 * (a) * (b) / pow(hypot(a, b), 4), (a - b) * (a + b) / pow(hypot(a, b), 4),        \
      2 * (a) * (b) / pow(hypot(a, b), 4))                                                         \
    X(sinh, r, 0, 0)                                                                               \
    X(cosh, r, 0, 0)                                                                               \
    X(tanh, -2 * (r) * (1 - (r) * (r)), 0, 0)                                                      \
    X(asinh, -a / pow(hypot(a, 1), 3), 0, 0)                                                       \
    X(acosh, -(a) * pow((a) * (a) - 1, -1.5), 0, 0)                                                \
    X(atanh, 2 * a / pow(1 - (a) * (a), 2), 0, 0)

/* Roots are infinitely steep at 0, where concave costs have their optima. A steep finite slope
 * tells a local search the same. */
static inline double dlm_off_zero(double a) {
    return a == 0 ? 1e-12 : a;
}

#define DLM_ENUMERATOR(name, ...) DLM_OP_##name,
typedef enum { DLM_OPERATIONS(DLM_ENUMERATOR) DLM_OPERATION_COUNT } dlm_operation;
#undef DLM_ENUMERATOR

static inline const char *dlm_operation_name(int operation) {
#define DLM_NAME(name, ...) #name,
    static const char *const names[] = {DLM_OPERATIONS(DLM_NAME)};
#undef DLM_NAME
    return names[operation];
}

static inline double dlm_apply(dlm_operation operation, double a, double b) {
    switch (operation) {
#define DLM_CASE(name, result, ...)                                                                \
    case DLM_OP_##name:                                                                            \
        return result;
        DLM_OPERATIONS(DLM_CASE)
#undef DLM_CASE
    default:
        return NAN;
    }
}

typedef struct {
    double by_a, by_b;
} dlm_slopes;

static inline dlm_slopes dlm_slopes_of(dlm_operation operation, double a, double b, double r) {
    switch (operation) {
#define DLM_CASE(name, result, by_a, by_b)                                                         \
    case DLM_OP_##name:                                                                            \
        return (dlm_slopes){by_a, by_b};
        DLM_OPERATIONS(DLM_CASE)
#undef DLM_CASE
    default:
        return (dlm_slopes){NAN, NAN};
    }
}

typedef struct {
    double by_aa, by_ab, by_bb;
} dlm_curvatures;

static inline dlm_curvatures dlm_curvatures_of(dlm_operation operation, double a, double b,
                                               double r) {
    switch (operation) {
#define DLM_CASE(name, by_aa, by_ab, by_bb)                                                        \
    case DLM_OP_##name:                                                                            \
        return (dlm_curvatures){by_aa, by_ab, by_bb};
        DLM_CURVED_OPERATIONS(DLM_CASE)
#undef DLM_CASE
    default:
        return (dlm_curvatures){0, 0, 0};
    }
}

/* 1 for each second derivative that is not 0 everywhere. None vanishes by chance at this point. */
static inline dlm_curvatures dlm_curved_in(dlm_operation operation) {
    const dlm_curvatures sample = dlm_curvatures_of(operation, 0.5, 0.25, 0.75);
    return (dlm_curvatures){sample.by_aa != 0, sample.by_ab != 0, sample.by_bb != 0};
}

#endif
