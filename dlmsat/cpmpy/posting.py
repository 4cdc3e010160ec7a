"""Giving CPMpy's variables their numbers in a formula, and adding rules on them."""

from typing import Any

from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.variables import NegBoolView

from dlmsat._core import Formula, append_linear
from dlmsat.common.budgets import Steps
from dlmsat.common.errors import InputError
from dlmsat.cpmpy.expressions import Rule
from dlmsat.model.encoding.encoder import Encoder
from dlmsat.model.rows import append_sum

SAFE_SPREAD = 2**52  # a sum whose values lie closer together fits in a row, however it is encoded
LARGEST_BOUND = 10**36  # a formula keeps no more digits


class Poster:
    """``numbers`` has the literal or the integer variable of each of CPMpy's, by its name."""

    def __init__(self, formula: Formula, numbers: dict[str, int]) -> None:
        self.formula, self.numbers = formula, numbers

    def number(self, x: Any) -> int:
        if isinstance(x, NegBoolView):
            return -self.number(x._bv)
        if x.name not in self.numbers:
            new = self.formula.variable() if x.is_bool() else self.formula.integer(x.lb, x.ub)
            self.numbers[x.name] = int(new)
        return self.numbers[x.name]

    def post(self, rules: list[Rule]) -> Steps[None]:
        """Aliases come first, before another rule gives their Booleans numbers of their own."""
        others = []
        while rules:
            if not self._became_alias(rule := rules.pop()):
                others.append(rule)
            yield
        try:
            while others:
                if (yield from self._add(rule := others.pop())) >= SAFE_SPREAD:
                    # A rule without a clause view is refused now, as no search could refute it.
                    yield from (alone := Poster(Formula(), {}))._add(rule)
                    yield from Encoder(alone.formula).steps()
        except InputError:
            raise NotSupportedError(
                "the coefficients of a constraint, times the ranges of their variables,"
                " pass the limit of 2**63"
            ) from None

    def _became_alias(self, rule: Rule) -> bool:
        """If the rule only says that a Boolean equals another literal, give them one number."""
        if rule.only_if or rule.relation != "==" or len(rule.terms) != 2:
            return False
        (a, new), (b, old) = sorted(rule.terms, key=lambda term: term[1].name in self.numbers)
        if not (new.is_bool() and old.is_bool() and (a, rule.bound) in ((-b, 0), (b, b))):
            return False
        literal = self.number(~old if a == b else old)
        return self.numbers.setdefault(new.name, literal) == literal

    def _add(self, rule: Rule) -> Steps[int]:
        """Gives the distance between the least and the greatest value of its sum."""
        terms, spread, is_over_literals = [], 0, rule.relation != "!="
        for coefficient, x in rule.terms:
            terms.append((coefficient, self.number(x)))
            spread += abs(coefficient) * (x.ub - x.lb)
            is_over_literals &= x.is_bool()
            yield
        if abs(rule.bound) >= LARGEST_BOUND:
            raise NotSupportedError("a sum is compared with 10**36 or more, which passes the limit")
        limits = None if rule.relation == "<=" else rule.bound, rule.bound
        only_if = list(map(self.number, rule.only_if))
        if is_over_literals:
            append_sum(self.formula, terms, *limits, only_if)
        else:
            demand = "differs" if rule.relation == "!=" else "within"
            append_linear(self.formula, terms, *limits, only_if, demand)
        return spread
