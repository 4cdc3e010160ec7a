# The part of model/lowering.py that visits every constraint, or every solution.
#
# A lowered formula has the variables of its `source`, and then one for each soft general
# constraint, in their order: an excuse that is true where it is broken, or a slack that says by how
# much.


cdef bint is_linear(const dlm_model *model, dlm_constraint own) noexcept:
    """Whether the views take it as it is."""
    cdef dlm_entry entry
    if own.weight or own.demand not in (DLM_WITHIN, DLM_DIFFERS):
        return False
    for entry in model.entries[own.start:own.start + own.conditions + own.size]:
        if entry.joins:
            return False
    return True


def unlowered(Formula formula not None):
    """The indices of the general constraints that need variables of their own."""
    cdef const dlm_model *model = &formula.model
    cdef uint32_t i
    return [i for i in range(model.constraint_count) if not is_linear(model, model.constraints[i])]


def linear_part(Formula formula not None):
    """A copy without those, in which the clause with the weight of each negates its excuse."""
    cdef const dlm_model *model = &formula.model
    cdef Formula copy = formula.__copy__()
    cdef dlm_constraint own
    cdef dict excuses = {}
    cdef uint32_t index, size, variable = model.formula.variables
    cdef const dlm_lit *literals
    cdef dlm_lit excuse
    copy.source, copy.model.constraint_count, copy.model.entry_count = formula, 0, 0
    copy.labels = {key: label for key, label in formula.labels.items() if key[0] != "general"}
    for index in range(model.constraint_count):
        own = model.constraints[index]
        variable += own.weight > 0
        if own.weight and not own.scale:
            excuses[own.weight - 1] = -<int64_t>variable
        elif is_linear(model, own):
            label = formula.labels.get(("general", index), f"general constraint {index + 1}")
            copy.labels["general", copy.model.constraint_count] = label
            check(dlm_model_append_constraint(&copy.model, own, model.entries + own.start))
    copy.declare(variable)
    copy.formula.clauses = copy.formula.total_weight = 0
    for index in range(model.formula.clauses):
        literals = dlm_clause_begin(model.formula, index)
        size = dlm_clause_size(model.formula, index)
        if size == 2 and index in excuses:
            excuse = dlm_from_dimacs(excuses[index])
            literals, size = &excuse, 1
        weight = dlm_clause_weight(model.formula, index)
        check_added(dlm_formula_add(&copy.formula, literals, size, weight))
    return copy


def make_slack(Formula formula not None, uint32_t variable, bint is_whole, weight, most):
    """Have a new variable count from 0 to ``most`` or None, at this cost for each unit."""
    cdef Sum cost = Sum.__new__(Sum)
    state_variable(formula, variable, DLM_INTEGER if is_whole else DLM_REAL, range_in(0, most))
    cost.take([(weight, variable)])
    offset, maximizes = formula.offset, formula.maximizes
    state_objective(formula, cost.summands, cost.size, False, Budget())
    formula.offset, formula.maximizes = offset, maximizes


def source_of(Formula formula not None):
    """The formula that this one was lowered from, or else this one."""
    return formula if formula.source is None else formula.source


def visible(Formula formula not None, bytes values not None):
    """Values of a lowered formula, as those of its source."""
    cdef Formula source = source_of(formula)
    if source.model.column_count:
        return values[:(source.formula.variables + 1) * sizeof(dlm_scalar)]
    return bits_in(formula, values)[:source.formula.variables + 1]


def pinned_reals(Formula formula not None):
    """The value of each real variable, if its bounds or an equation fix every one. Else None."""
    cdef const dlm_model *model = &formula.model
    cdef dlm_constraint own
    cdef dlm_entry entry
    cdef dlm_column column
    cdef uint32_t variable
    cdef dict values = {}
    for own in model.constraints[:model.constraint_count]:
        is_equation = own.lower.real == own.upper.real
        if own.size == 1 and not (own.is_exact or own.conditions) and is_equation:
            entry = model.entries[own.start]
            values[dlm_var_of(entry.literal)] = own.lower.real / entry.coefficient.real
    cdef dict pinned = {}
    for variable in range(1, model.column_count):
        column = model.columns[variable]
        if column.kind == DLM_REAL:
            is_free = variable not in values and column.lower.real < column.upper.real
            if is_free or column.lower.real > column.upper.real:
                return None
            wanted = values.get(variable, 0)
            pinned[variable] = max(column.lower.real, min(wanted, column.upper.real))
    return pinned


cpdef bytes tightened(Formula formula, bytes values):
    """The values of a lowered formula with the least excuses and slacks, judged by its source.

    None if the source does not admit them.
    """
    if formula.source is None:
        return values
    cdef const dlm_model *source = &formula.source.model
    cdef bytearray scalars = bytearray(as_point(formula, values))
    cdef dlm_scalar *point = <dlm_scalar *><char *>scalars
    cdef dlm_scalar *added = point + source.formula.variables
    cdef dlm_constraint own
    cdef dlm_limit miss
    cdef uint32_t variable
    if not dlm_model_admits(source, point):
        return None
    for own in source.constraints[:source.constraint_count]:
        if own.weight:
            added, miss = added + 1, dlm_miss_of(source, &own, point)
            if not own.scale:
                added.whole = dlm_is_miss(&own, miss)
            elif own.is_exact:
                added.whole = <int64_t>min(miss.whole, <dlm_wide>INT64_MAX)
            else:
                added.real = miss.real
    if formula.model.column_count:
        return bytes(scalars)
    cdef bytearray bits = bytearray(formula.formula.variables + 1)
    for variable in range(1, formula.formula.variables + 1):
        bits[variable] = point[variable].whole
    return bytes(bits)
