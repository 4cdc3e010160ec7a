"""A formula as OPB or WBO."""

import re
from collections.abc import Iterator
from math import ceil

from dlmsat._core import Constraint, Formula
from dlmsat.formats.sums import (
    Number,
    Terms,
    as_printed,
    constraints_of,
    objective_of,
    spelled,
    still_rounded,
)
from dlmsat.model.names import number_in

PLAIN_NAME = re.compile(r"[A-Za-z_][\w.,\[\]{}()^]*", re.ASCII)
LONGEST_LABEL = 300  # characters; the reader keeps only the beginning of a comment


class OpbWriter:
    """Names are written if every variable has one that OPB allows, and are otherwise comments."""

    def __init__(self, formula: Formula, is_wbo: bool) -> None:
        self._formula, self._is_wbo = formula, is_wbo
        self._names = {variable: name for name, variable in (formula.names or {}).items()}
        names = self._names.values()
        self._uses_names = (
            len(names) == formula.variables
            and all(isinstance(name, str) and PLAIN_NAME.fullmatch(name) for name in names)
            and not all(map(number_in, names))
        )

    def lines(self) -> Iterator[str]:
        formula = self._formula
        constraints = [
            (label, text)
            for label, weight, each in constraints_of(formula)
            if weight is None or self._is_wbo
            for text in self._sides(each, weight)
        ]
        yield f"* #variable= {formula.variables} #constraint= {len(constraints)}"
        if self._uses_names:
            yield f"preserved: {' '.join(self._names[v] for v in sorted(self._names))} ;"
        else:
            yield from (f"* x{v} is {one_line(name)}" for v, name in self._names.items())
        if self._is_wbo:
            yield f"soft: {'' if formula.top_cost is None else spelled(formula.top_cost)} ;"
        elif formula.weighted:
            yield f"{'max' if formula.maximizes else 'min'}: {self._sum(objective_of(formula))} ;"
        for label, text in constraints:
            yield text if label is None else f"* label: {one_line(label)}\n{text}"

    def _sum(self, terms: Terms) -> str:
        def word(literal: int) -> str:
            name = self._names[abs(literal)] if self._uses_names else f"x{abs(literal)}"
            return f"{'~' * (literal < 0)}{name}"

        signed = ((f"{'+' * (a >= 0)}{spelled(a)}", *map(word, product)) for a, product in terms)
        return " ".join(map(" ".join, signed))

    def _sides(self, constraint: Constraint, weight: Number | None) -> Iterator[str]:
        """A soft range is two soft constraints, of which at most one can be broken."""
        start = "" if weight is None else f"[{spelled(weight)}] "
        terms = [(as_printed(a), product) for a, product in constraint.terms]
        terms = terms if constraint.is_exact else still_rounded(terms)
        lower, upper, only_if = constraint.lower, constraint.upper, constraint.only_if
        if lower is not None and lower == upper and not only_if:
            yield f"{start}{self._sum(terms)} = {spelled(as_printed(lower))} ;"
            return
        if lower is not None and upper is not None and lower > upper:
            terms, lower, upper = [], 1, None
        for sign, bound in (1, lower), (-1, upper):
            if bound is not None:
                side, least = (
                    [(sign * a, product) for a, product in terms],
                    sign * as_printed(bound),
                )
                excess = max(0, ceil(least - sum(a for a, _ in side if a < 0)))
                side += [(excess, (-literal,)) for literal in only_if]
                yield f"{start}{self._sum(side)} >= {spelled(least)} ;"


def one_line(text: object) -> str:
    return " ".join(str(text).split())[:LONGEST_LABEL]
