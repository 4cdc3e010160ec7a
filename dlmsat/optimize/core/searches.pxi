cdef extern from "common/schedule.h" nogil:
    uint64_t dlm_deepened_length(uint64_t first, uint64_t tries_per_length, uint64_t index)

cdef extern from "nonlinear/point.h" nogil:
    ctypedef struct dlm_point:
        double *x
        double *values
        double *multipliers

cdef extern from "nonlinear/searches/descent.h" nogil:
    ctypedef struct dlm_descent_rules:
        int64_t reach
        c_bool greedy
        uint64_t period, flat_limit, tabu_length, kick
        double step, speed, ratio_limit, reduction
    dlm_status dlm_descend(dlm_run *, const dlm_descent_rules *, dlm_point *, uint64_t probes)

cdef extern from "nonlinear/searches/repair.h" nogil:
    ctypedef struct dlm_repair_rules:
        double goal, gain
        const double *lower
        const double *upper
        size_t held
    dlm_status dlm_repair_rows(dlm_run *, const dlm_repair_rules *, dlm_point *, uint64_t probes)

cdef extern from "nonlinear/searches/annealing.h" nogil:
    ctypedef struct dlm_annealing_rules:
        c_bool balanced, paired
        double hottest
    dlm_status dlm_anneal(dlm_run *, const dlm_annealing_rules *, dlm_point *, uint64_t probes)

cdef extern from "nonlinear/searches/genetic.h" nogil:
    dlm_status dlm_evolve(dlm_run *, dlm_point *, uint64_t probes, uint32_t population)
    dlm_status dlm_anneal_and_evolve(dlm_run *, const dlm_annealing_rules *, dlm_point *,
                                     uint64_t probes, uint32_t population)

cdef extern from "nonlinear/searches/differential.h" nogil:
    dlm_status dlm_evolve_differentially(dlm_run *, dlm_point *, uint64_t probes)

cdef extern from "nonlinear/searches/walk.h" nogil:
    dlm_status dlm_walk(dlm_run *, dlm_point *, uint64_t probes)


def deepened_length(uint64_t first, uint64_t doublings):
    return dlm_deepened_length(first, 1, doublings)


cdef class Point:
    """Where a search starts, and afterwards where it ended. The arrays are views of its state."""

    cdef dlm_point point
    cdef Problem problem
    cdef readonly object x, values, multipliers

    def __cinit__(self, Problem problem not None, x):
        cdef size_t n = problem.variables, m = problem.constraints
        state = np.zeros(n + 1 + m + m)
        cdef double[::1] view = state
        self.problem = problem
        self.x, self.values, self.multipliers = state[:n], state[n : n + 1 + m], state[n + 1 + m :]
        self.point = dlm_point(&view[0], &view[n], &view[n] + 1 + m)
        self.x[:] = x
        self.values[0] = INFINITY

    cdef dlm_point *open(self, Run run) except NULL:
        if run.problem is not self.problem:
            raise ValueError("the point belongs to another problem")
        run.open()
        return &self.point


def descend(Run run not None, Point start not None, uint64_t probes, dlm_descent_rules rules):
    if not run.problem.counts.all():
        raise UsageError("method 'dlm' needs every variable to be discrete; try 'csa' or 'auto'")
    cdef dlm_point *point = start.open(run)
    with nogil:
        status = dlm_descend(&run.run, &rules, point, probes)
    run.close(status)


def repair(Run run not None, Point start not None, uint64_t probes, double goal, double gain,
           bounds, held=None):
    cdef double[::1] lower = run.problem.vector(bounds[0]), upper = run.problem.vector(bounds[1])
    cdef dlm_repair_rules rules = dlm_repair_rules(
        goal, gain, &lower[0], &upper[0], run.problem.variables if held is None else held
    )
    cdef dlm_point *point = start.open(run)
    with nogil:
        status = dlm_repair_rows(&run.run, &rules, point, probes)
    run.close(status)


def anneal(Run run not None, Point start not None, uint64_t probes, bint balanced=True,
           bint paired=False, double hottest=0):
    cdef dlm_annealing_rules rules = dlm_annealing_rules(balanced, paired, hottest)
    cdef dlm_point *point = start.open(run)
    with nogil:
        status = dlm_anneal(&run.run, &rules, point, probes)
    run.close(status)


def evolve(Run run not None, Point start not None, uint64_t probes, uint32_t population):
    cdef dlm_point *point = start.open(run)
    with nogil:
        status = dlm_evolve(&run.run, point, probes, population)
    run.close(status)


def anneal_and_evolve(Run run not None, Point start not None, uint64_t probes, uint32_t population,
                      bint balanced):
    cdef dlm_annealing_rules rules = dlm_annealing_rules(balanced, False, 0)
    cdef dlm_point *point = start.open(run)
    with nogil:
        status = dlm_anneal_and_evolve(&run.run, &rules, point, probes, population)
    run.close(status)


def evolve_differentially(Run run not None, Point start not None, uint64_t probes):
    cdef dlm_point *point = start.open(run)
    with nogil:
        status = dlm_evolve_differentially(&run.run, point, probes)
    run.close(status)


def walk(Run run not None, Point start not None, uint64_t probes):
    cdef dlm_point *point = start.open(run)
    with nogil:
        status = dlm_walk(&run.run, point, probes)
    run.close(status)
