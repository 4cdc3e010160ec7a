# Integer and real variables and general constraints, as they are stored.

from collections import namedtuple

cdef extern from "model/model.h" nogil:
    const int64_t DLM_NO_BOUND

    ctypedef union dlm_scalar:
        int64_t whole
        double real

    ctypedef union dlm_limit:
        dlm_wide whole
        double real

    ctypedef enum dlm_kind:
        DLM_BOOLEAN, DLM_INTEGER, DLM_REAL

    ctypedef enum dlm_demand:
        DLM_WITHIN, DLM_DIFFERS, DLM_WITHIN_OR_ZERO, DLM_ONE_NONZERO

    ctypedef struct dlm_column:
        dlm_scalar lower, upper
        dlm_kind kind

    ctypedef struct dlm_cost:
        int64_t digits
        int exponent
        uint32_t variable

    ctypedef struct dlm_entry:
        dlm_scalar coefficient
        dlm_lit literal
        c_bool joins

    ctypedef struct dlm_constraint:
        dlm_limit lower, upper
        int64_t scale
        uint32_t weight, start, conditions, size
        dlm_demand demand
        c_bool is_exact

    ctypedef struct dlm_model:
        dlm_formula *formula
        dlm_column *columns
        dlm_cost *costs
        dlm_constraint *constraints
        dlm_entry *entries
        uint32_t column_count, cost_count, constraint_count, entry_count

    void dlm_model_release(dlm_model *model)
    dlm_kind dlm_kind_of(const dlm_model *model, uint32_t variable)
    dlm_status dlm_model_set_column(dlm_model *model, uint32_t variable, dlm_column column)
    dlm_status dlm_model_append_cost(dlm_model *model, dlm_cost cost)
    dlm_status dlm_model_append_constraint(dlm_model *, dlm_constraint, const dlm_entry *entries)


cdef tuple KINDS = ("boolean", "integer", "real")
cdef tuple DEMANDS = ("within", "differs", "within or zero", "one nonzero")

Column = namedtuple("Column", "kind lower upper")
Constraint = namedtuple("Constraint", "terms lower upper only_if demand is_exact clause scale")


def is_plain(Formula formula not None):
    """Whether it has only clauses and rows over literals, which the engines for clauses take."""
    return not (formula.model.column_count or formula.model.constraint_count)


def has_columns(Formula formula not None):
    """Whether it has integer or real variables."""
    return formula.model.column_count > 0


def count_general(Formula formula not None):
    return formula.model.constraint_count


cpdef object column_of(Formula formula, uint32_t variable):
    """None for a variable that is true or false."""
    cdef dlm_kind kind = dlm_kind_of(&formula.model, variable)
    if kind == DLM_BOOLEAN:
        return None
    cdef dlm_column column = formula.model.columns[variable]
    return Column(KINDS[kind], bound_at(column.lower, kind), bound_at(column.upper, kind))


cdef object bound_at(dlm_scalar bound, dlm_kind kind):
    if kind == DLM_REAL:
        return None if fabs(bound.real) == INFINITY else <object>bound.real
    return None if bound.whole == DLM_NO_BOUND else <object>bound.whole


cdef object limit_at(dlm_limit limit, bint is_exact):
    if not is_exact:
        return None if fabs(limit.real) == INFINITY else <object>limit.real
    return None if limit.whole in (DLM_UNBOUNDED, -DLM_UNBOUNDED) else <object>limit.whole


cdef object constraint_at(const dlm_model *model, uint32_t index):
    cdef dlm_constraint own = model.constraints[index]
    cdef dlm_entry *entries = model.entries + own.start
    cdef dlm_entry entry
    cdef list terms = [], only_if = [number_of(entry.literal) for entry in entries[:own.conditions]]
    for entry in entries[own.conditions:own.conditions + own.size]:
        if entry.joins:
            terms[-1] = terms[-1][0], (*terms[-1][1], number_of(entry.literal))
        elif own.is_exact:
            terms.append((entry.coefficient.whole, (number_of(entry.literal),)))
        else:
            terms.append((entry.coefficient.real, (number_of(entry.literal),)))
    lower, upper = limit_at(own.lower, own.is_exact), limit_at(own.upper, own.is_exact)
    if own.is_exact and (own.lower.whole == DLM_UNBOUNDED or own.upper.whole == -DLM_UNBOUNDED):
        lower, upper = 1, 0
    clause = own.weight - 1 if own.weight else None
    return Constraint(
        terms, lower, upper, tuple(only_if), DEMANDS[own.demand], own.is_exact, clause, own.scale
    )


def append_constraint(Formula formula not None, constraint, label=None):
    """Store a ``Constraint`` as it is. If it is soft, its clause is there already."""
    terms, lower, upper, only_if, demand, is_exact, clause, scale = constraint
    cdef dlm_constraint own
    cdef dlm_entry *entry
    own.scale, own.demand, own.is_exact = scale, <dlm_demand><int>DEMANDS.index(demand), is_exact
    own.weight = 0 if clause is None else 1 + natural_of(clause, "clause", len(formula) - 1)
    own.conditions, own.size = len(only_if), sum([len(product) for _, product in terms])
    if is_exact:
        most = <object>DLM_UNBOUNDED
        own.lower.whole = -most if lower is None else max(-most, min(lower, most))
        own.upper.whole = most if upper is None else max(-most, min(upper, most))
    else:
        own.lower.real = -INFINITY if lower is None else lower
        own.upper.real = INFINITY if upper is None else upper
    cdef bytearray entries = bytearray((own.conditions + own.size) * sizeof(dlm_entry))
    entry = <dlm_entry *><char *>entries
    for coefficient, product in [*[(0, (literal,)) for literal in only_if], *terms]:
        if is_exact:
            entry.coefficient.whole = coefficient
        else:
            entry.coefficient.real = coefficient
        for place, literal in enumerate(product):
            entry.literal, entry.joins = checked_literal(literal), place > 0
            entry += 1
    check_added(dlm_model_append_constraint(&formula.model, own, <dlm_entry *><char *>entries))
    if label is not None:
        formula.labels["general", formula.model.constraint_count - 1] = label


def costs_of(Formula formula not None):
    """What each unit of an integer or real variable adds to the weight, exactly."""
    cdef dict digits = {}
    cdef dlm_cost cost
    for cost in formula.model.costs[:formula.model.cost_count]:
        own = digits.setdefault(cost.variable, {})
        own[cost.exponent] = own.get(cost.exponent, 0) + <object>cost.digits
    return {variable: sum_by_exponent(own) for variable, own in digits.items()}


def has_real_cost(Formula formula not None):
    """Whether the cost depends on floating point."""
    cdef const dlm_model *model = &formula.model
    cdef dlm_cost cost
    cdef dlm_constraint own
    for cost in model.costs[:model.cost_count]:
        if dlm_kind_of(model, cost.variable) == DLM_REAL:
            return True
    for own in model.constraints[:model.constraint_count]:
        if own.scale and not own.is_exact:
            return True
    return False


def is_exact(Formula formula not None):
    """Whether it has no real variable, and no number that was plainly rounded."""
    cdef const dlm_model *model = &formula.model
    cdef dlm_cost cost
    cdef dlm_constraint own
    cdef dlm_number weight
    cdef uint32_t clause
    for own in model.constraints[:model.constraint_count]:
        if not own.is_exact:
            return False
    for cost in model.costs[:model.cost_count]:
        if dlm_number_is_rounded(dlm_number(cost.digits, cost.exponent, False)):
            return False
    for clause in range(formula.formula.clauses if formula.formula.decimals > 0 else 0):
        weight = dlm_number(
            dlm_clause_weight(model.formula, clause), -model.formula.decimals, False
        )
        while weight.digits and not weight.digits % 10:
            weight.digits, weight.exponent = weight.digits // 10, weight.exponent + 1
        if dlm_clause_weight(model.formula, clause) != DLM_HARD and dlm_number_is_rounded(weight):
            return False
    return not has_real_cost(formula)


cdef int copy_columns(Formula copy, Formula formula) except -1:
    cdef uint32_t variable
    for variable in range(1, formula.model.column_count):
        if formula.model.columns[variable].kind != DLM_BOOLEAN:
            check(dlm_model_set_column(&copy.model, variable, formula.model.columns[variable]))
    return 0


def with_same_variables(Formula formula not None):
    """A formula that has these variables, without their names, and nothing else."""
    cdef Formula empty = Formula(variables=formula.variables)
    copy_columns(empty, formula)
    return empty


cdef int append_general(dlm_model *model, const dlm_model *other, uint32_t first_clause) except -1:
    """The other's costs and constraints, once its clauses have been appended."""
    cdef dlm_cost cost
    cdef dlm_constraint own
    for cost in other.costs[:other.cost_count]:
        check_added(dlm_model_append_cost(model, cost))
    for own in other.constraints[:other.constraint_count]:
        own.weight += first_clause if own.weight else 0
        check_added(dlm_model_append_constraint(model, own, other.entries + own.start))
    return 0


cdef tuple pack_general(Formula formula):
    """All but its clauses and rows."""
    cdef const dlm_model *model = &formula.model
    return (
        (<char *>model.columns)[:model.column_count * sizeof(dlm_column)],
        (<char *>model.costs)[:model.cost_count * sizeof(dlm_cost)],
        (<char *>model.constraints)[:model.constraint_count * sizeof(dlm_constraint)],
        (<char *>model.entries)[:model.entry_count * sizeof(dlm_entry)],
    )


cdef int unpack_general(
    Formula formula, bytes columns, bytes costs, bytes rows, bytes entries
) except -1:
    cdef dlm_column column
    cdef dlm_model other
    cdef size_t variable
    for variable in range(1, len(columns) // sizeof(dlm_column)):
        column = (<dlm_column *><char *>columns)[variable]
        if column.kind != DLM_BOOLEAN:
            check(dlm_model_set_column(&formula.model, variable, column))
    other.costs, other.cost_count = <dlm_cost *><char *>costs, len(costs) // sizeof(dlm_cost)
    other.constraints, other.entries = <dlm_constraint *><char *>rows, <dlm_entry *><char *>entries
    other.constraint_count = len(rows) // sizeof(dlm_constraint)
    return append_general(&formula.model, &other, 0)
