"""Ruling out a solution, or all that satisfy or give up the same soft constraints as it does."""

from dlmsat._core import (
    Constraint,
    Formula,
    append_clause,
    append_constraint,
    append_linear,
    broken_in,
    column_of,
    whole_weights,
)

CLEAR_MISS = 1e-5  # of a constraint that is not exact, well past its tolerance


def differing(formula: Formula, variable: int, value: int) -> int:
    """A new literal that can be true only where the integer has another value."""
    switch = int(formula.variable())
    append_linear(formula, [(1, variable)], value, value, [switch], "differs")
    return switch


def block_values(formula: Formula, values: dict[int, int]) -> None:
    """Have one of these variables take another value."""
    clause = []
    for variable, value in values.items():
        if column_of(formula, variable) is None:
            clause.append(-variable if value else variable)
        else:
            clause.append(differing(formula, variable, value))
    append_clause(formula, clause)


class Blocker:
    """For one formula, which may grow between the calls."""

    def __init__(self) -> None:
        self._switches: dict[tuple[int, bool], list[int]] = {}

    def block(self, formula: Formula, values: bytes, satisfied: bool) -> None:
        """Have some soft constraint differ that the solution satisfies, or that it does not."""
        broken, blocking = set(broken_in(formula, values)), []
        general = {each.clause: each for each in formula.general_constraints()}
        for index, weight in enumerate(whole_weights(formula)):
            if weight is None or (index in broken) == satisfied:
                continue
            if (index, satisfied) not in self._switches:
                (clause,) = formula.clauses(index, index + 1)
                if index in general:
                    switches = switches_for(formula, general[index], breaks=satisfied)
                else:
                    switches = breakers_of(formula, clause) if satisfied else clause
                self._switches[index, satisfied] = switches
            blocking += self._switches[index, satisfied]
        append_clause(formula, blocking)


def breakers_of(formula: Formula, clause: list[int]) -> list[int]:
    """Literals of which one can be true exactly where the clause is false."""
    if len(clause) == 1:
        return [-clause[0]]
    switch = formula.variable()
    for literal in clause:
        append_clause(formula, [-switch, -literal])
    return [switch]


def switches_for(formula: Formula, soft: Constraint, breaks: bool) -> list[int]:
    """Literals of which one can be true exactly where the constraint is broken, or holds."""
    step, switches, sides = 1 if soft.is_exact else CLEAR_MISS, [], [(soft.lower, soft.upper)]
    if breaks:
        sides = [(None, soft.lower - step)] if soft.lower is not None else []
        sides += [(soft.upper + step, None)] if soft.upper is not None else []
    for lower, upper in sides:
        switches.append(switch := formula.variable())
        for literal in soft.only_if if breaks else ():
            append_clause(formula, [-switch, literal])
        only_if = (switch,) if breaks else (switch, *soft.only_if)
        hard = soft._replace(lower=lower, upper=upper, only_if=only_if, clause=None, scale=0)
        if soft.is_exact:
            append_linear(formula, *hard[:4])
        else:
            append_constraint(formula, hard)
    return switches
