"""Adding rules to a formula: as clauses where the encodings allow it, and otherwise as rows."""

from collections import deque

from dlmsat._core import Formula
from dlmsat.cpmpy.choosing import DIRECT, ORDER, chosen_encodings, is_short
from dlmsat.cpmpy.rows import add_at_most, add_equal
from dlmsat.cpmpy.rules import Rule, Steps, opposite
from dlmsat.cpmpy.variables import Encoding, Variables

Clauses = list[list[int]]


def post(rules: list[Rule], variables: Variables, earlier: Formula) -> Steps[None]:
    """Move the rules to ``variables.formula``, which will be appended to ``earlier``."""
    chosen = yield from chosen_encodings(rules, variables.encodings, variables.values, len(earlier))
    for integer, kind in chosen:
        variables.encode(integer, kind)
        yield
    # Aliases come first, before another rule gives their Booleans variables of their own.
    others: deque[Rule] = deque()
    for rule in rules:
        if not became_alias(rule, variables):
            others.append(rule)
        yield
    rules.clear()
    while others:
        rule = others.popleft()
        only_if = [variables.literal(condition) for condition in rule.only_if]
        yield from add(rule, only_if, variables)
        if rule.reified:
            yield from add(rule.negated(), [-only_if[0]], variables)
    has_rows = bool(earlier.rows or variables.formula.rows)
    for integer, kind in chosen:
        if kind == DIRECT:
            variables.require_one_value(integer, has_rows)
            yield


def became_alias(rule: Rule, variables: Variables) -> bool:
    """If the rule only says that a Boolean equals another literal, make them the same."""
    if not rule.only_if and rule.relation == "==" and len(rule.terms) == 2:
        (a, new), (b, old) = sorted(rule.terms, key=lambda term: term[1].name in variables.booleans)
        if new.is_bool() and old.is_bool() and (a, rule.bound) in ((-b, 0), (b, b)):
            return variables.alias(new, variables.literal(~old if a == b else old))
    if not (rule.reified and len(rule.terms) == 1):
        return False
    clauses = as_clauses(rule, variables)
    if clauses is None or len(clauses) != 1 or len(clauses[0]) != 1:
        return False
    return variables.alias(rule.only_if[0], clauses[0][0])


def add(rule: Rule, only_if: list[int], variables: Variables) -> Steps[None]:
    yield
    formula = variables.formula
    terms, relation, bound = rule[:3]
    if (clauses := as_clauses(rule, variables)) is not None:
        unless = [-literal for literal in only_if]
        formula.extend([clause + unless for clause in clauses] if unless else clauses)
    elif relation == "==" and encodings_in(rule, ORDER, variables):
        yield from add(Rule(terms, "<=", bound), only_if, variables)
        yield from add(Rule(opposite(terms), "<=", -bound), only_if, variables)
    elif relation == "!=":
        below = formula.variable()
        yield from add(Rule(terms, "<=", bound - 1), [*only_if, below], variables)
        yield from add(Rule(opposite(terms), "<=", -bound - 1), [*only_if, -below], variables)
    else:
        literals, constant = yield from variables.terms_of(terms)
        add_row = add_equal if relation == "==" else add_at_most
        yield from add_row(formula, literals, bound - constant, only_if)


def encodings_in(rule: Rule, kind: str, variables: Variables) -> list[tuple[int, Encoding]]:
    """The terms of a short rule if all its integers have this encoding, and otherwise none."""
    if not is_short(rule):
        return []
    terms = [(a, found) for a, x in rule.terms if (found := variables.encoding(x, kind))]
    return terms if len(terms) == len(rule.terms) else []


def as_clauses(rule: Rule, variables: Variables) -> Clauses | None:
    """The comparison without its condition, or None if its integers lack the encoding for that."""
    terms = encodings_in(rule, ORDER if rule.relation == "<=" else DIRECT, variables)
    if not terms:
        return None
    if rule.relation == "<=":
        return by_order(terms, rule.bound)
    return by_value(terms, rule.bound, rule.relation == "==")


def by_order(terms: list[tuple[int, Encoding]], most: int) -> Clauses:
    """``a x + b y <= most``: each lower bound on one term gives an upper bound on the other."""
    ladders = []  # each term as a positive multiple of how many rungs of a ladder are true
    for coefficient, encoding in sorted(terms, key=lambda term: len(term[1].literals)):
        if coefficient > 0:
            most -= coefficient * encoding.least
            ladders.append((coefficient, encoding.literals))
        else:
            most -= coefficient * encoding.most
            ladders.append((-coefficient, [-x for x in reversed(encoding.literals)]))
    (a, first), (b, second) = ladders if len(ladders) == 2 else [(1, []), *ladders]
    clauses: Clauses = []
    for height in range(len(first) + 1):
        room = (most - a * height) // b
        if room < len(second):
            clause = [-first[height - 1]] if height else []
            if room < 0:
                return [*clauses, clause]
            clause.append(-second[room])
            clauses.append(clause)
    return clauses


def by_value(terms: list[tuple[int, Encoding]], total: int, equal: bool) -> Clauses:
    """``a x + b y`` is or is not ``total``: each value of one term matches at most one other."""

    def match(coefficient: int, encoding: Encoding, product: int) -> list[int]:
        value, remainder = divmod(product, coefficient)
        is_possible = not remainder and encoding.least <= value <= encoding.most
        return [encoding.literals[value - encoding.least]] if is_possible else []

    if len(terms) == 1:
        found = match(*terms[0], total)
        return [found] if equal else [[-x] for x in found]
    clauses = []
    for (a, first), other in (terms, terms[::-1]) if equal else (terms,):
        for value, literal in enumerate(first.literals, first.least):
            found = match(*other, total - a * value)
            clauses += [[-literal, *found]] if equal else [[-literal, -x] for x in found]
    return clauses
