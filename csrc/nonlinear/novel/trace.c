#include "nonlinear/novel/trace.h"

static bool evaluate(dlm_flow *flow, const double *state) {
    /* Written so that a state that has overflowed into NaN still gives a point of the box. */
    for (size_t i = 0; i < flow->run->problem->variables; i++) {
        const double x = flow->origin[i] + flow->units[i] * state[i];
        flow->x[i] = x > flow->upper[i] ? flow->upper[i] : x > flow->lower[i] ? x : flow->lower[i];
    }
    return dlm_probe(flow->run, flow->x, flow->values) &&
           dlm_gradients(flow->run, flow->x, flow->values, flow->jacobian);
}

/* Writes the gradient of L, by x in the problem's own units and then by the multipliers. */
static void differentiate(dlm_flow *flow, const double *multipliers, double *gradient) {
    const size_t n = flow->run->problem->variables;
    flow->lagrangian = flow->factors[0] * flow->values[0];
    for (size_t i = 0; i < n; i++)
        gradient[i] = flow->factors[0] * flow->jacobian[i];
    for (size_t j = 0; j < flow->run->problem->constraints; j++) {
        const double factor = flow->factors[1 + j], *row = flow->jacobian + (1 + j) * n;
        const dlm_term term =
            dlm_constraint_term(flow->treatments[j], factor * flow->values[1 + j], multipliers[j]);
        flow->lagrangian += term.value;
        flow->pushes[j] = term.by_constraint;
        gradient[n + j] = term.by_multiplier;
        for (size_t i = 0; term.by_constraint != 0 && i < n; i++)
            gradient[i] += term.by_constraint * factor * row[i];
    }
}

/* The two forces on a variable cancel at one place, and it is drawn towards that. Keeping the
 * place inside the box deals with bounds, and leaves the rates continuous as LSODA needs them.
 *
 * Variable scaling (section 3.7) stretches a variable by s when its gradient would overpower the
 * trace, which divides the lag by s^2. Choosing s afresh at each instant is to cap the lag. */
static double variable_rate(const dlm_flow *flow, size_t i, double at, double lead, double slope) {
    const double lag = flow->gradient_weight / flow->trace_weight * slope;
    const double balance = lead - dlm_clamp(lag, -flow->most_lag, flow->most_lag);
    const double lower = (flow->lower[i] - flow->origin[i]) / flow->units[i];
    const double upper = (flow->upper[i] - flow->origin[i]) / flow->units[i];
    return flow->trace_weight * (dlm_clamp(balance, lower, upper) - at);
}

bool dlm_flow_rates(dlm_flow *flow, const double *state, const double *lead, double *rates) {
    const dlm_problem *problem = flow->run->problem;
    const size_t n = problem->variables;
    if (!evaluate(flow, state))
        return false;
    differentiate(flow, state + n, rates);
    double lyapunov = flow->values[0] == INFINITY ? INFINITY : 0;
    for (size_t i = 0; i < n; i++) {
        const double slope = rates[i] * flow->units[i];
        const bool blocked = flow->x[i] == (slope > 0 ? flow->lower[i] : flow->upper[i]);
        lyapunov += blocked ? 0 : slope * slope;
        rates[i] = variable_rate(flow, i, state[i], lead[i], slope);
    }
    for (size_t j = 0; j < problem->constraints; j++)
        lyapunov += rates[n + j] * rates[n + j];
    flow->lyapunov = lyapunov;
    return true;
}

bool dlm_follow(dlm_flow *flow, const double *leads, double step, dlm_path *path, double *rates) {
    const size_t n = flow->run->problem->variables, size = n + flow->run->problem->constraints;
    for (size_t k = 0; k < path->samples; k++) {
        double *state = path->states + k * size;
        if (!dlm_flow_rates(flow, state, leads + k * n, rates))
            return false;
        path->lagrangians[k] = flow->lagrangian;
        path->lyapunovs[k] = flow->lyapunov;
        for (size_t i = 0; k + 1 < path->samples && i < size; i++)
            state[size + i] = state[i] + step * rates[i];
    }
    return true;
}
