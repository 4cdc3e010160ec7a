cdef extern from "nonlinear/run.h" nogil:
    ctypedef struct dlm_incumbent:
        double *x
        double *values
        double violation, merit, credited_merit
        int engine
    ctypedef struct dlm_run:
        const dlm_problem *problem
        dlm_random random
        dlm_budget budget
        double tolerance, charge, target
        uint64_t most_evaluations, evaluations, gradients
        int engine
        int (*report)(void *listener) except -1 nogil
        void *listener
        dlm_incumbent best
        c_bool reached_target, ended, unreported
        double *scratch
    dlm_status dlm_run_init(dlm_run *run, const dlm_problem *, uint64_t seed, uint64_t stream)
    void dlm_run_free(dlm_run *run)
    c_bool dlm_probe(dlm_run *run, const double *x, double *values)
    dlm_status dlm_allow_dense_gradients(dlm_run *run)
    c_bool dlm_gradients(dlm_run *run, const double *x, const double *values, double *jacobian)
    c_bool dlm_some_gradients(dlm_run *run, const double *x, const double *values,
                              double *jacobian, const unsigned char *wanted)
    double dlm_merit(const dlm_run *run, double objective, double violation)
    void dlm_offer_judged(dlm_run *run, const double *x, const double *values, double violation)


cdef int tell_listener(void *address) except -1 with gil:
    cdef Run run = <Run>address
    return bool(run.listener(run))


cdef class Run:
    """One thread's access to a problem: the limits, the counts and the best point so far.

    Whatever evaluates raises ``Stopped`` once a limit or the target is reached. A call into C is::

        run.open()
        with nogil:
            status = dlm_something(&run.run, ...)
        run.close(status)
    """

    cdef dlm_run run
    cdef readonly Problem problem
    cdef readonly Budget budget
    cdef readonly object profile
    cdef public object multipliers
    cdef public bint at_pole
    cdef object listener
    cdef list engines

    def __cinit__(self, Problem problem not None, Budget budget not None, *, uint64_t seed=0,
                  double tolerance=1e-4, target=None, max_evaluations=None, listener=None,
                  profile=None):
        self.problem, self.budget, self.profile = problem, budget, profile
        self.engines = [""]
        check(dlm_run_init(&self.run, &problem.problem, seed, 0))
        self.run.tolerance = tolerance
        if target is not None:
            self.run.target = target
        if max_evaluations is not None:
            self.run.most_evaluations = max_evaluations
        if listener is not None:
            self.listener = listener
            self.run.report, self.run.listener = tell_listener, <void *>self

    def __dealloc__(self):
        dlm_run_free(&self.run)

    cdef int open(self) except -1:
        self.run.budget = self.budget.open(DLM_UNLIMITED)
        return 0

    cdef int close(self, dlm_status status) except -1:
        check(status)
        if self.run.ended:
            raise Stopped
        return 0

    def probe(self, x):
        """The objective, each h and each g at ``x``. A rejected point's objective is infinite."""
        values = np.empty(1 + self.run.problem.constraints)
        cdef double[::1] point = self.problem.vector(x), output = values
        self.open()
        dlm_probe(&self.run, &point[0], &output[0])
        self.close(DLM_OK)
        return values

    def gradients(self, x, values, wanted=None):
        """One row for each of the ``values``, which the last probe gave at ``x``.

        If ``wanted`` lists variables, no evaluation is spent on the columns of the others.
        """
        cdef unsigned char[::1] marks
        cdef unsigned char *marked = NULL
        if wanted is not None and not self.problem.kernel.has_gradients:
            marks = np.bincount(wanted, minlength=self.run.problem.variables).astype(np.uint8)
            marked = &marks[0]
        check(dlm_allow_dense_gradients(&self.run))
        jacobian = np.empty((1 + self.run.problem.constraints, self.run.problem.variables))
        cdef double[::1] point = self.problem.vector(x), known = sized(values, len(jacobian))
        cdef double[:, ::1] output = jacobian
        self.open()
        dlm_some_gradients(&self.run, &point[0], &known[0], &output[0, 0], marked)
        self.close(DLM_OK)
        return jacobian

    def draw(self):
        """A random point of the search range."""
        x = np.empty(self.run.problem.variables)
        cdef double[::1] view = x
        dlm_draw_point(self.run.problem, &self.run.random, &view[0])
        return x

    def new_seed(self):
        return dlm_random_next(&self.run.random)

    def rank(self, values):
        """A key that sorts points as the choice of the best one does."""
        violation = INFINITY if values[0] == INFINITY else self.problem.violation(values)
        return dlm_merit(&self.run, values[0], violation), violation

    def offer(self, x, values, double violation):
        """Keep ``x`` if it is the best so far, with its largest violation taken as given."""
        cdef double[::1] point = self.problem.vector(x)
        cdef double[::1] known = sized(values, 1 + self.run.problem.constraints)
        dlm_offer_judged(&self.run, &point[0], &known[0], violation)
        self.close(DLM_OK)
        return dlm_merit(&self.run, known[0], violation), violation

    def reweigh(self, factors):
        """Multiply each value by a power of two from now on, and judge the best point anew.

        No other run of the problem may be at work.
        """
        cdef double[::1] view = sized(factors, 1 + self.run.problem.constraints)
        cdef dlm_incumbent *best = &self.run.best
        for k in range(len(view)):
            self.problem.problem.sides[k].factor *= view[k]
            best.values[k] *= view[k]
        if self.multipliers is not None:
            self.multipliers = self.multipliers * view[0] / np.asarray(view[1:])
        if best.violation < INFINITY:
            best.merit, best.violation = self.rank(self.values)
            best.credited_merit = best.merit

    def fork(self, size_t count):
        """Runs for ``count`` threads, which divide the evaluations that are left."""
        left = self.evaluations_left
        forks = [
            Run(self.problem, self.budget, seed=self.new_seed(), tolerance=self.run.tolerance,
                target=self.run.target, max_evaluations=(left + k) // count)
            for k in range(count)
        ]
        for fork in forks:
            fork.engine, fork.charge = self.engine, self.charge
            (<Run>fork).adopt_best(self)
        return forks

    def absorb(self, Run fork not None):
        """Take over the counts and the best point of a fork that has finished."""
        self.run.evaluations += fork.run.evaluations
        self.run.gradients += fork.run.gradients
        self.adopt_best(fork)
        if fork.multipliers is not None and fork.standing <= self.standing:
            self.multipliers = fork.multipliers

    cdef adopt_best(self, Run other):
        if other.x is not None:
            engine, self.engine = self.engine, other.finder
            dlm_offer_judged(
                &self.run, other.run.best.x, other.run.best.values, other.run.best.violation
            )
            self.engine = engine

    def report(self):
        """Tell the listener of a best point that it has not heard of."""
        if self.run.unreported and self.listener is not None:
            self.run.unreported = False
            if self.listener(self):
                self.run.ended = True

    @property
    def engine(self):
        """The name of the method at work, which is credited with what is found."""
        return self.engines[self.run.engine]

    @engine.setter
    def engine(self, name):
        if name not in self.engines:
            self.engines.append(name)
        self.run.engine = self.engines.index(name)

    @property
    def finder(self):
        return self.engines[self.run.best.engine]

    @property
    def x(self):
        if self.run.best.violation == INFINITY:
            return None
        return copied(self.run.best.x, self.run.problem.variables)

    @property
    def values(self):
        return copied(self.run.best.values, 1 + self.run.problem.constraints)

    @property
    def objective(self):
        """That of the best point, without its weight."""
        if self.run.best.violation == INFINITY:
            return INFINITY
        return self.run.best.values[0] / self.run.problem.sides[0].factor

    @property
    def violation(self):
        """The largest at the best point, without the weights."""
        if self.run.best.violation == INFINITY:
            return INFINITY
        return self.problem.violation(self.values / self.problem.weights)

    @property
    def standing(self):
        """The :meth:`rank` of the best point."""
        return self.run.best.merit, self.run.best.violation

    @property
    def feasible(self):
        return self.run.best.merit < INFINITY

    @property
    def tolerance(self):
        return self.run.tolerance

    @property
    def charge(self):
        """The least that using the whole tolerance costs a point in its rank."""
        return self.run.charge

    @charge.setter
    def charge(self, double charge):
        cdef dlm_incumbent *best = &self.run.best
        self.run.charge = charge
        best.merit = best.credited_merit = dlm_merit(&self.run, best.values[0], best.violation)

    @property
    def evaluations(self):
        return self.run.evaluations

    @property
    def gradient_count(self):
        return self.run.gradients

    @gradient_count.setter
    def gradient_count(self, count):
        self.run.gradients = count

    @property
    def has_target(self):
        return self.run.target > -INFINITY

    @property
    def reached_target(self):
        return self.run.reached_target

    @property
    def evaluations_left(self):
        return self.run.most_evaluations - self.run.evaluations

    @property
    def exhausted(self):
        return self.evaluations_left == 0

    @property
    def limited(self):
        """Whether a limit on time or evaluations will end the run."""
        return self.run.most_evaluations != DLM_UNLIMITED or self.budget.remaining < INFINITY

    @property
    def ended(self):
        return self.run.ended or self.exhausted or self.budget.ended
