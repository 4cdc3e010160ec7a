"""A formula as OPB or WBO, and its numbers as every writer spells them."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal

from dlmsat._core import Formula
from dlmsat.model.compounds import Compound
from dlmsat.model.decimals import EXACT, Cost
from dlmsat.model.names import number_in

Weight = int | Decimal | None

PLAIN_NAME = re.compile(r"[A-Za-z_][\w.,\[\]{}()^]*", re.ASCII)
LONGEST_LABEL = 300  # characters; the reader keeps only the beginning of a comment


def spelled(number: Decimal | int) -> str:
    """Without an exponent, unless the number is beyond the limit for integers."""
    number = EXACT.normalize(number)
    return f"{number:f}" if abs(number) < 2**63 else f"{number:e}"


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
        formula, weights = self._formula, self._formula.weights()
        constraints = list(self._constraints(weights))
        yield f"* #variable= {formula.variables} #constraint= {len(constraints)}"
        if self._uses_names:
            yield f"preserved: {' '.join(self._names[v] for v in sorted(self._names))} ;"
        else:
            yield from (f"* x{v} is {one_line(name)}" for v, name in self._names.items())
        if self._is_wbo:
            yield f"soft: {'' if formula.top_cost is None else spelled(formula.top_cost)} ;"
        elif formula.weighted:
            yield self._objective(weights)
        for label, text in constraints:
            yield text if label is None else f"* label: {one_line(label)}\n{text}"

    def _sum(self, terms: Iterable[tuple[Decimal | int, Iterable[int]]]) -> str:
        def word(literal: int) -> str:
            name = self._names[abs(literal)] if self._uses_names else f"x{abs(literal)}"
            return f"{'~' * (literal < 0)}{name}"

        signed = ((f"{'+' * (a >= 0)}{spelled(a)}", *map(word, product)) for a, product in terms)
        return " ".join(map(" ".join, signed))

    def _objective(self, weights: list[Weight]) -> str:
        """A soft clause costs its weight times the product of its negated literals.

        A soft conjunction costs its weight, less that weight times the product of its literals.
        """
        formula, constant = self._formula, Cost(self._formula.offset or 0)
        products = [[-x for x in clause] for clause in formula.clauses()]
        costs = [Cost(weight or 0) for weight in weights]
        for compound in formula.compounds:
            if (index := compound.clause) is not None and (literals := compound.conjunction):
                constant += costs[index]
                costs[index], products[index] = -costs[index], literals
        pairs = [*zip(costs, products, strict=True), (constant, [])]
        terms = [(-cost if formula.maximizes else cost, each) for cost, each in pairs if cost]
        return f"{'max' if formula.maximizes else 'min'}: {self._sum(terms)} ;"

    def _constraints(self, weights: list[Weight]) -> Iterator[tuple[object, str]]:
        formula, labels = self._formula, self._formula.labels
        soft = {each.clause: each for each in formula.compounds if each.clause is not None}
        for index, (clause, weight) in enumerate(zip(formula.clauses(), weights, strict=True)):
            if weight is None or self._is_wbo:
                own = soft.get(index) or Compound([(1, (x,)) for x in clause], 1, None, (), None)
                yield from self._compound(own, weight, labels.get(("clause", index)))
        for index, (terms, least, most) in enumerate(formula.linear_constraints()):
            upper = most if most < sum(a for a, _ in terms) else None
            row = Compound([(a, (literal,)) for a, literal in terms], least, upper, (), None)
            yield from self._compound(row, None, labels.get(("row", index)))
        for index, compound in enumerate(formula.compounds):
            if compound.clause is None:
                yield from self._compound(compound, None, labels.get(("compound", index)))

    def _compound(
        self, compound: Compound, weight: Weight, label: object
    ) -> Iterator[tuple[object, str]]:
        """A soft range is two soft constraints, of which at most one can be broken."""
        start = "" if weight is None else f"[{spelled(weight)}] "
        terms, lower, upper, only_if, _ = compound
        if lower is not None and lower == upper and not only_if:
            yield label, f"{start}{self._sum(terms)} = {lower} ;"
            return
        if lower is not None and upper is not None and lower > upper:
            terms, lower, upper = [], 1, None
        for sign, bound in (1, lower), (-1, upper):
            if bound is not None:
                side = [(sign * a, product) for a, product in terms]
                excess = max(0, sign * bound - sum(a for a, _ in side if a < 0))
                side += [(excess, (-literal,)) for literal in only_if]
                yield label, f"{start}{self._sum(side)} >= {sign * bound} ;"


def one_line(text: object) -> str:
    return " ".join(str(text).split())[:LONGEST_LABEL]
