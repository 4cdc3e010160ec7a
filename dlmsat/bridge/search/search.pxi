cdef extern from "search/clauses/search.h" nogil:
    ctypedef struct dlm_index:
        const dlm_formula *formula
    ctypedef struct dlm_list:
        uint32_t *items
        uint32_t size
    ctypedef struct dlm_state:
        uint32_t variable_count, clause_count
        dlm_value *values
        dlm_list false_soft
        uint64_t cost
        c_bool refuted
        dlm_value *best_values "best.values"
        uint64_t flips, iterations, work
    ctypedef struct dlm_options:
        char without[256]
    ctypedef struct dlm_option:
        const char *name
        const char *kind
        const char *choices
        double least, most
        const char *rules
        const char *help
    ctypedef struct dlm_request:
        dlm_options options
        uint64_t seed
        uint32_t stream
        const dlm_value *start
        size_t start_size
        uint64_t max_flips, max_iterations, target
    ctypedef struct dlm_progress:
        uint64_t flips, iterations, best_cost, best_at
        uint32_t fewest_false
    ctypedef struct dlm_search:
        dlm_progress progress
        dlm_state state
        dlm_request request
        c_bool attached
    ctypedef struct dlm_advice:
        const dlm_value *values
        const float *reduced
        double bound
    const dlm_option *dlm_option_table
    void dlm_set_option(dlm_options *options, const dlm_option *row, double value)
    void dlm_index_release(dlm_index *index)
    dlm_status dlm_index_update(dlm_index *index, dlm_budget *budget)
    c_bool dlm_index_is_current(const dlm_index *index)
    dlm_request dlm_request_for(const char *algorithm)
    dlm_status dlm_search_init(dlm_search *search, const dlm_index *index, const dlm_request *)
    void dlm_search_release(dlm_search *search)
    dlm_status dlm_search_catch_up(dlm_search *search, dlm_budget *budget)
    dlm_status dlm_search_run(dlm_search *search, dlm_budget *budget)
    c_bool dlm_search_succeeded(const dlm_search *search)
    c_bool dlm_search_finished(const dlm_search *search)
    dlm_status dlm_search_advise(dlm_search *search, dlm_advice advice)
    void dlm_search_prefer(dlm_search *search, const dlm_lit *literals, size_t count)
    dlm_status dlm_search_assume(dlm_search *search, const dlm_lit *literals, size_t count)
    c_bool dlm_state_is_consistent(const dlm_state *state)
    ctypedef struct dlm_summary:
        double lagrangian, objective, least, mean, most
    ctypedef struct dlm_sample:
        dlm_summary summary
        uint32_t false_clauses
        uint64_t cost
    dlm_sample dlm_search_sample(const dlm_search *search)

cdef extern from "model/structure.h" nogil:
    c_bool dlm_is_uniform(const dlm_formula *formula)
    double dlm_gate_share(const dlm_index *index)

cdef extern from "search/cover/exchange.h" nogil:
    c_bool dlm_wants_core(const dlm_formula *formula)
    dlm_status dlm_check_cover(const dlm_formula *formula, c_bool *is_cover)

cdef extern from "search/quadratic/couplings.h" nogil:
    c_bool dlm_is_quadratic(const dlm_formula *formula)

cdef extern from "presolve/techniques/hardening.h" nogil:
    dlm_status dlm_harden(dlm_formula *hardened, const dlm_formula *formula)


def option_table():
    """The rows of csrc/search/clauses/options.h."""
    rows = []
    cdef const dlm_option *row = dlm_option_table
    while row.name:
        texts = (row.name.decode(), row.kind.decode(), row.help.decode())
        words = (row.rules.decode().split(), row.choices.decode().split())
        rows.append((*texts, *words, row.least, row.most))
        row += 1
    return rows


def hardened(Formula formula not None):
    """The formula, or a copy in which soft clauses that are never worth giving up are hard."""
    cdef Formula copy = Formula.__new__(Formula)
    check(dlm_harden(&copy.formula, &formula.formula))
    return copy if len(copy) else formula


def structure_of(Formula formula not None, Budget budget not None):
    """Whether nearly all clauses have one size, and the part of the variables that gates define."""
    cdef Index index = Index(formula, budget)
    return dlm_is_uniform(&formula.formula), dlm_gate_share(&index.index)


def specialist_for(Formula formula not None):
    """The rule that is made for a weighted formula of this shape, if there is one."""
    cdef c_bool is_cover
    check(dlm_check_cover(&formula.formula, &is_cover))
    return "cover" if is_cover else "cut" if dlm_is_quadratic(&formula.formula) else None


def wants_core(Formula formula not None):
    """Whether the hard clauses are so long that the search for covers would gain by prices."""
    return formula.weighted and dlm_wants_core(&formula.formula)


def has_chains(Formula formula not None):
    """Whether a variable has both signs in the hard clauses, so that propagation can spread.

    It is taken to spread through any row.
    """
    if formula.rows:
        return True
    cdef bytearray marks = bytearray(2 * formula.variables + 2)
    cdef char *seen = marks
    cdef uint32_t clause, i
    cdef dlm_lit literal
    for clause in range(formula.formula.clauses):
        if dlm_clause_weight(&formula.formula, clause) == DLM_HARD:
            for i in range(dlm_clause_size(&formula.formula, clause)):
                literal = dlm_clause_begin(&formula.formula, clause)[i]
                if seen[literal ^ 1]:
                    return True
                seen[literal] = True
    return False


cdef class Index:
    """The occurrence lists of a formula, which any number of searches share."""

    cdef dlm_index index
    cdef readonly Formula formula

    def __cinit__(self, Formula formula not None, Budget budget not None):
        self.formula = formula
        self.index.formula = &formula.formula
        self.update(budget)

    def __dealloc__(self):
        dlm_index_release(&self.index)

    cdef int update(self, Budget budget) except -1:
        self.formula.require_no_rows()
        if dlm_index_is_current(&self.index):
            return 0
        cdef dlm_budget allowance = budget.open(DLM_UNLIMITED)
        self.formula.readers += 1
        with nogil:
            status = dlm_index_update(&self.index, &allowance)
        self.formula.readers -= 1
        return check(status)


cdef uint64_t further(uint64_t count, more):
    return DLM_UNLIMITED if more is None else count + min(<uint64_t>more, DLM_UNLIMITED - count)


cdef class Search:
    """One resumable local search. While it runs, other threads may only read its progress.

    ``options`` has ``algorithm`` and any of ``seed`` and the names of the option table, with valid
    values.
    """

    cdef dlm_search search
    cdef Index index
    cdef Formula formula
    cdef bytes start
    cdef bint running

    def __init__(self, Index index not None, dict options, uint32_t stream=0, bytes start=None):
        self.index, self.formula = index, index.formula
        cdef bytes algorithm = options["algorithm"].encode()
        cdef dlm_request request = self.request_for(algorithm, options, stream, start)
        check(dlm_search_init(&self.search, &index.index, &request))

    def __dealloc__(self):
        dlm_search_release(&self.search)

    def limit(self, flips=None, iterations=None, uint64_t target=0):
        """Finish after so many more flips or iterations, or at a cost of at most ``target``."""
        self.enter()
        self.search.request.max_flips = further(self.search.progress.flips, flips)
        self.search.request.max_iterations = further(self.search.progress.iterations, iterations)
        self.search.request.target = target
        self.leave()

    def run(self, Budget budget not None, work=None):
        """Search until finished or out of work or time, and tell whether it has succeeded."""
        cdef dlm_budget allowance = budget.open(DLM_UNLIMITED if work is None else work)
        self.enter()
        with nogil:
            status = dlm_search_run(&self.search, &allowance)
        self.leave()
        if status == DLM_INVALID:
            raise RuntimeError("the search state does not match its formula")
        check(DLM_OK if status == DLM_STOPPED else status)
        return self.succeeded

    def catch_up(self, Budget budget not None):
        """Take in what the formula has gained. No search on the same index may be running."""
        self.index.update(budget)
        cdef dlm_budget allowance = budget.open(DLM_UNLIMITED)
        self.enter()
        with nogil:
            status = dlm_search_catch_up(&self.search, &allowance)
        self.leave()
        check(status)

    def assume(self, literals):
        """Pin these literals in place of those pinned before. Due after :meth:`catch_up`."""
        cdef bytes packed = self.pack(literals)
        cdef const dlm_lit *first = <const dlm_lit *>PyBytes_AS_STRING(packed)
        check(dlm_search_assume(&self.search, first, len(packed) // sizeof(dlm_lit)))

    def prefer(self, literals):
        """Flip to these literals without pinning them. Due after :meth:`catch_up`."""
        cdef bytes packed = self.pack(literals)
        cdef const dlm_lit *first = <const dlm_lit *>PyBytes_AS_STRING(packed)
        dlm_search_prefer(&self.search, first, len(packed) // sizeof(dlm_lit))

    def combine(self, bytes values not None):
        """Have the best assignment take the regions in which these values are no worse."""
        cdef const dlm_value *other = checked_values(values, self.idle_state().variable_count)
        check(dlm_search_advise(&self.search, dlm_advice(other, NULL, 0)))

    def price(self, bytes reduced not None, double bound):
        """Tell it a Lagrangian bound and its reduced costs, as float32 from variable 1 on."""
        if <size_t>len(reduced) != self.idle_state().variable_count * sizeof(float):
            raise ValueError("there must be one reduced cost for each variable")
        cdef const float *prices = <const float *>PyBytes_AS_STRING(reduced)
        check(dlm_search_advise(&self.search, dlm_advice(NULL, prices, bound)))

    def sample(self):
        """The current point, as a row of a search profile."""
        cdef uint64_t iterations = self.idle_state().iterations
        cdef dlm_sample point = dlm_search_sample(&self.search)
        return profile_row(iterations, point.summary, point.false_clauses, point.cost)

    def is_consistent(self):
        """Whether every incremental quantity agrees with a recount."""
        return dlm_state_is_consistent(self.idle_state())

    @property
    def ready(self):
        """Whether there is an assignment yet. Setting one up counts as work."""
        return self.search.attached

    @property
    def succeeded(self):
        return not self.running and dlm_search_succeeded(&self.search)

    @property
    def finished(self):
        """Whether it has succeeded, cannot improve, or has met its limit of flips or iterations."""
        return not self.running and dlm_search_finished(&self.search)

    @property
    def refuted(self):
        """Whether the formula has an empty hard clause."""
        return self.search.state.refuted

    @property
    def best(self):
        """The values with the fewest false hard clauses so far, and of those the cheapest."""
        cdef const dlm_state *state = self.idle_state()
        return PyBytes_FromStringAndSize(<char *>state.best_values, state.variable_count + 1)

    @property
    def fewest_false(self):
        return self.search.progress.fewest_false

    @property
    def best_at(self):
        return self.search.progress.best_at

    @property
    def best_cost(self):
        return self.search.progress.best_cost

    @property
    def flips(self):
        return self.search.progress.flips

    @property
    def iterations(self):
        return self.search.progress.iterations

    @property
    def work(self):
        return self.search.state.work

    cdef int enter(self) except -1:
        if self.running:
            raise RuntimeError("the search is already running")
        self.running = True
        self.formula.readers += 1
        return 0

    cdef void leave(self) noexcept:
        self.running = False
        self.formula.readers -= 1

    cdef const dlm_state *idle_state(self) except NULL:
        if self.running or not self.search.attached:
            raise RuntimeError("the search is running, or has not caught up with its formula")
        return &self.search.state

    cdef bytes pack(self, literals):
        cdef bytes packed = packed_literals(literals, self.search.state.variable_count)
        self.idle_state()
        return packed

    cdef dlm_request request_for(
        self, bytes algorithm, dict options, uint32_t stream, bytes start
    ) except *:
        self.start = start or b""
        cdef dlm_request request = dlm_request_for(algorithm)
        request.seed = options.get("seed", 0)
        request.stream = stream
        request.start = <const dlm_value *>PyBytes_AS_STRING(self.start)
        request.start_size = len(self.start)
        cdef bytes without = f",{options.get('without', '')},".encode()
        without = without[:sizeof(request.options.without) - 1]
        memcpy(request.options.without, <char *>without, len(without))
        cdef const dlm_option *row = dlm_option_table
        while row.name:
            value = options.get(row.name.decode())
            if value is not None:
                choices = row.choices.decode().split()
                dlm_set_option(&request.options, row, choices.index(value) if choices else value)
            row += 1
        return request


cdef bytes packed_literals(literals, uint32_t variables):
    cdef list numbers = list(literals)
    cdef bytes packed = PyBytes_FromStringAndSize(NULL, len(numbers) * sizeof(dlm_lit))
    cdef dlm_lit *items = <dlm_lit *>PyBytes_AS_STRING(packed)
    cdef Py_ssize_t i
    for i in range(len(numbers)):
        items[i] = checked_literal(numbers[i])
        if dlm_var_of(items[i]) > variables:
            raise InputError(f"the literal {numbers[i]} is beyond the formula's variables")
    return packed


cdef dict profile_row(uint64_t iteration, dlm_summary summary, uint32_t false, uint64_t cost):
    return {
        "iteration": iteration,
        "lagrangian": summary.lagrangian,
        "objective": summary.objective,
        "false_clauses": false,
        "multiplier_min": summary.least,
        "multiplier_mean": summary.mean,
        "multiplier_max": summary.most,
        "cost": cost,
    }
