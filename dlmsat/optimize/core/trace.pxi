cdef extern from "nonlinear/novel/trace.h" nogil:
    enum:
        DLM_EQUALITY, DLM_SLACK, DLM_MAXQ
    ctypedef struct dlm_flow:
        dlm_run *run
        const double *lower
        const double *upper
        const double *origin
        const double *units
        const double *factors
        const int *treatments
        double gradient_weight, trace_weight, most_lag
        double *x
        double *values
        double *jacobian
        double *pushes
        double lagrangian, lyapunov
    ctypedef struct dlm_path:
        size_t samples
        double *states
        double *lagrangians
        double *lyapunovs
    c_bool dlm_flow_rates(dlm_flow *, const double *state, const double *lead, double *rates)
    c_bool dlm_follow(dlm_flow *, const double *leads, double step, dlm_path *, double *rates)

EQUALITY, SLACK, MAXQ = DLM_EQUALITY, DLM_SLACK, DLM_MAXQ


@cython.boundscheck(False)
cdef double *first_item(double[::1] items):
    return &items[0]


cdef class Flow:
    """Novel's dynamic system on a run's problem; see csrc/nonlinear/novel/trace.h.

    ``factors`` and ``treatments`` may be changed in place. ``x``, ``values``, ``pushes``,
    ``lagrangian`` and ``lyapunov`` tell of the state that was seen last.
    """

    cdef dlm_flow flow
    cdef Run run
    cdef size_t size
    cdef object box, jacobian
    cdef readonly object factors, treatments, x, values, pushes

    @cython.boundscheck(False)
    def __cinit__(self, Run run not None, frame, int inequalities, *, double gradient_weight=1,
                  double trace_weight=1, double most_lag=INFINITY):
        cdef size_t n = run.problem.variables, m = run.problem.constraints
        self.run, self.size = run, n + m
        check(dlm_allow_dense_gradients(&run.run))
        self.box = [sized(v, n) for v in (frame.lower, frame.upper, frame.origin, frame.units)]
        self.factors = sized(frame.factors, 1 + m)
        self.treatments = np.full(m, inequalities, np.intc)
        self.treatments[:run.problem.equalities] = DLM_EQUALITY
        self.x, self.values, self.pushes = np.zeros(n), np.zeros(1 + m), np.zeros(m)
        self.jacobian = np.zeros((1 + m) * n)
        cdef int[::1] treatments = self.treatments
        self.flow = dlm_flow(
            run=&run.run,
            lower=first_item(self.box[0]), upper=first_item(self.box[1]),
            origin=first_item(self.box[2]), units=first_item(self.box[3]),
            factors=first_item(self.factors), treatments=&treatments[0],
            gradient_weight=gradient_weight, trace_weight=trace_weight, most_lag=most_lag,
            x=first_item(self.x), values=first_item(self.values),
            jacobian=first_item(self.jacobian), pushes=first_item(self.pushes),
            lagrangian=0, lyapunov=0,
        )

    @property
    def lagrangian(self):
        return self.flow.lagrangian

    @property
    def lyapunov(self):
        return self.flow.lyapunov

    def rates(self, const double[::1] state not None, const double[::1] lead=None):
        """The derivative of ``state`` by time. Without a lead it is that of the local search."""
        if lead is None:
            lead = state
        if <size_t>len(state) != self.size or <size_t>len(lead) < self.run.problem.problem.variables:
            raise ValueError("the state or its lead has the wrong size")
        rates = np.empty(self.size)
        cdef double *output = first_item(rates)
        self.run.open()
        dlm_flow_rates(&self.flow, &state[0], &lead[0], output)
        self.run.close(DLM_OK)
        return rates

    def follow(self, first_state, const double[:, ::1] leads not None, double step):
        """The states, Lagrangians and Lyapunov values of Euler steps behind ``leads``."""
        if <size_t>leads.shape[1] != self.run.problem.problem.variables:
            raise ValueError("the leads have the wrong size")
        cdef size_t samples = len(leads)
        states, rates = np.empty((samples, self.size)), np.empty(self.size)
        lagrangians, lyapunovs = np.empty(samples), np.empty(samples)
        states[0] = first_state
        cdef dlm_path path = dlm_path(
            samples, first_item(states.ravel()), first_item(lagrangians), first_item(lyapunovs)
        )
        cdef const double *first_lead = &leads[0, 0]
        cdef double *room = first_item(rates)
        self.run.open()
        with nogil:
            dlm_follow(&self.flow, first_lead, step, &path, room)
        self.run.close(DLM_OK)
        return states, lagrangians, lyapunovs
