# The forms in which a user may give the terms of a sum, and its conditions.


def weighted_terms(Formula formula not None, literals, weights):
    """Pairs (coefficient, literal). As in PySAT, no weights or an empty list of them means 1s."""
    numbers = [literal_in(formula, key) for key in iterator_over(literals, "literals")]
    if hasattr(weights, "to_numpy") and hasattr(weights, "index"):
        from dlmsat.model.tables import weights_by_label

        weights = weights_by_label(formula, weights, literals)
    if hasattr(weights, "items") and not hasattr(weights, "shape") and weights:
        weight_of = {literal_in(formula, key): weight for key, weight in weights.items()}
        weights = [weight_of.get(literal) for literal in numbers]
    weights = [] if weights is None else list(iterator_over(weights, "weights"))
    if weights and len(weights) != len(numbers):
        raise InputError(f"there are {len(numbers)} literals but {len(weights)} weights")
    return list(zip(weights or [1] * len(numbers), numbers))


cdef bint is_matrix(terms) except -1:
    return len(getattr(terms, "shape", ())) == 2


cdef list pairs_in(Formula formula, terms):
    """Terms in any of their forms, as a list of pairs (coefficient, literal or product)."""
    if hasattr(terms, "shape"):
        from dlmsat.model.arrays import pairs_in_vector

        return pairs_in_vector(formula, terms)
    if hasattr(terms, "items"):
        terms = zip(terms.values(), terms.keys())
    cdef list pairs = list(iterator_over(terms, "terms"))
    if pairs and all([hasattr(x, "__float__") and not hasattr(x, "__len__") for x in pairs]):
        return list(zip(pairs, range(1, len(pairs) + 1)))
    return pairs if formula.named is None else [with_numbers(formula, term) for term in pairs]


cdef object with_numbers(Formula formula, term):
    try:
        coefficient, key = term
    except (TypeError, ValueError):
        return term  # which is refused later
    return coefficient, factors_in(formula, key)


cdef list conditions_in(Formula formula, only_if):
    """The literals of ``only_if``, which is one key or several."""
    if only_if is None:
        return []
    if isinstance(only_if, tuple):
        found = factors_in(formula, only_if)
        return literals_in(Formula(), found if isinstance(found, tuple) else [found])
    is_one = isinstance(only_if, str) or not hasattr(only_if, "__iter__")
    if is_one or variable_named(formula.named or {}, only_if):
        only_if = [only_if]
    return literals_in(formula, only_if)
