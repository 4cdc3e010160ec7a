"""A formula as LP or MPS, in the forms that other solvers read too."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from dlmsat._core import Column, Constraint, Formula, is_rounded
from dlmsat.common.errors import InputError
from dlmsat.formats.sums import (
    Number,
    Terms,
    as_printed,
    constraints_of,
    objective_of,
    spelled,
    still_rounded,
)

BINARY = Column("integer", 0, 1)
NO_BOUND, NO_LIMIT = 10**20, 10**30  # as readers take them
TERMS_PER_LINE, LONGEST_NAME, MOST_DIGITS = 6, 200, 36
NOT_IN_LP, NOT_IN_MPS = re.compile(r"""[^\w!"#$%&(),.?@'{}|~]"""), re.compile(r"[\s\0-\x1f]")
RESERVED_IN_LP = re.compile(
    r"(?i)[\d.,(]|((min|max)(imi[sz]e|imum)?|s\.?t\.?|subject|such|bounds?|gen(erals?)?|free|end"
    r"|int(egers?)?|bin(ary|aries)?|semis?|sos|s[12]|lazy|user|pwlobj|inf(inity)?|nan|)$"
)
RESERVED_IN_MPS = re.compile(
    r"(?i)[$*']|(name|objsense|(min|max)(imi[sz]e)?|rhs|ranges|bounds|bnd|sos|s[12]|)$"
)


class Row(NamedTuple):
    name: str
    terms: Terms
    relation: str
    limit: Number
    condition: int


def checked(number: Number | float, infinite: int | None = None) -> str:
    number = Decimal(as_printed(number)).normalize()
    is_long = len(number.as_tuple().digits) > MOST_DIGITS and not is_rounded(number)
    if is_long or (infinite and abs(number) >= infinite):
        raise InputError(f"the format cannot state a number as long or as large as {number}")
    return spelled(number)


def over_variables(terms: Iterable[tuple[Number | float, tuple[int, ...]]]) -> tuple[Terms, Number]:
    """The same sum with like terms merged and no negative literal, and its constant.

    >>> over_variables([(3, (-1, 2)), (1, (-2,))])
    ([(2, (2,)), (-3, (1, 2))], 1)
    """
    merged: dict[tuple[int, ...], Number] = {}
    for coefficient, literals in terms:
        parts: Terms = [(as_printed(coefficient), ())]
        for x in literals:
            times = [(a if x > 0 else -a, tuple(sorted({*each, abs(x)}))) for a, each in parts]
            parts = times if x > 0 else parts + times
        for a, each in parts:
            merged[each] = merged.get(each, 0) + a
    return [(a, each) for each, a in merged.items() if a and each], merged.get((), 0)


def is_semi(each: Constraint, columns: dict[int, Column]) -> bool:
    """Whether it says of one variable what a file does that calls it semi-continuous."""
    if [(a, len(product)) for a, product in each.terms] != [(1, 1)] or each.terms[0][1][0] < 0:
        return False
    widened = each.lower and min(each.lower, 0), each.upper and max(each.upper, 0)
    return columns.get(each.terms[0][1][0], BINARY)[1:] == widened


class ProgramWriter:
    """A name that the format does not allow is changed as little as will do, and stays unique."""

    def __init__(self, formula: Formula, is_mps: bool) -> None:
        self._is_mps, self._maximizes = is_mps, formula.maximizes
        given = {variable: name for name, variable in (formula.names or {}).items()}
        numbers = range(1, formula.variables + 1)
        self._names = ["", *self._legal([given.get(v, f"x{v}") for v in numbers])]
        self._columns = dict.fromkeys(numbers, BINARY) | formula.columns()
        self._costs, self._constant = over_variables(objective_of(formula))
        self._semis: list[int] = []
        rows: list[Row] = []
        for index, (label, weight, each) in enumerate(constraints_of(formula), 1):
            if weight is None:
                rows += self._rows_of(f"c{index}" if label is None else str(label), each)
        *names, self._goal = self._legal([*(row.name for row in rows), "objective"])
        rows = [row._replace(name=name) for row, name in zip(rows, names, strict=True)]
        self._rows = [row for row in rows if row.relation != "S1"]
        self._sets = [row for row in rows if row.relation == "S1"]

    def _legal(self, wishes: list[object]) -> list[str]:
        def legal(name: str) -> str:
            if self._is_mps:
                name = NOT_IN_MPS.sub("_", name)
            else:
                name = NOT_IN_LP.sub("_", name.replace("[", "(").replace("]", ")"))
            reserved = RESERVED_IN_MPS if self._is_mps else RESERVED_IN_LP
            return "_" * bool(reserved.match(name)) + name[:LONGEST_NAME]

        names = [legal(str(wish)) for wish in wishes]
        taken, uses = set(names), dict.fromkeys(names, 0)
        for index in sorted(range(len(names)), key=lambda index: names[index] != wishes[index]):
            uses[stem := names[index]] += 1
            while uses[stem] > 1 and names[index] in taken:
                names[index] = f"{stem}_{uses[stem]}"
                uses[stem] += names[index] in taken
            taken.add(names[index])
        return names

    def _rows_of(self, name: str, each: Constraint) -> Iterator[Row]:
        """Not all solvers read a row with two limits, so it becomes two rows."""
        terms, constant = over_variables(each.terms)
        if each.demand == "one nonzero":
            yield Row(name, terms, "S1", 0, 0)
            return
        if each.demand == "within or zero":
            self._semis.append(variable := terms[0][1][0])
            self._columns[variable] = Column(self._columns[variable].kind, each.lower, each.upper)
            return
        if self._is_mps:  # QCMATRIX is symmetric
            halves = [(a * Decimal("0.5"), x[::s]) for a, x in terms if x[1:] for s in (1, -1)]
            terms = [term for term in terms if not term[1][1:]] + halves
        if not each.is_exact and all(self._columns[x[0]].kind != "real" for _, x in terms):
            terms = still_rounded(terms)
        sides = [("=", each.lower)] if each.lower == each.upper else [(">=", each.lower)]
        for relation, limit in [*sides, ("<=", None if each.lower == each.upper else each.upper)]:
            if limit is not None:
                yield Row(name, terms, relation, as_printed(limit) - constant, sum(each.only_if))

    def lines(self) -> Iterator[str]:
        return self._mps() if self._is_mps else self._lp()

    def _sum(self, terms: Terms, is_objective: bool = False) -> str:
        """SCIP takes a constant only at the end."""

        def word(a: Number, product: tuple[int, ...]) -> str:
            return f"{'+' * (a >= 0)}{checked(a)} {' * '.join(self._names[v] for v in product)}"

        words = [word(a, x) for a, x in terms if len(x) == 1]
        if products := [word(a * (1 + is_objective), x) for a, x in terms if x[1:]]:
            words += ["+ [", *products, "] / 2" if is_objective else "]"]
        words += [word(a, x) for a, x in terms if a and not x]
        starts = range(0, len(words), TERMS_PER_LINE)
        return "\n  ".join(" ".join(words[at : at + TERMS_PER_LINE]) for at in starts)

    def _lp(self) -> Iterator[str]:
        """The objective names every variable, since that fixes their order."""
        names, semis = self._names, set(self._semis)
        costs = {(v,): 0 for v in self._columns} | {x: a for a, x in self._costs}
        terms = [(a, x) for x, a in costs.items()] + [(self._constant, ())]
        yield "Maximize" if self._maximizes else "Minimize"
        yield f" {self._goal}: {self._sum(terms, is_objective=True)}\nSubject To"
        for name, terms, relation, limit, x in self._rows:
            start = f"{names[abs(x)]} = {int(x > 0)} -> " if x else ""
            left = self._sum(terms or [(0, (1,))] * bool(self._columns))
            yield f" {name}: {start}{left} {relation} {checked(limit, NO_LIMIT)}"
        yield "Bounds"
        binaries = {v for v, column in self._columns.items() if column == BINARY} - semis
        for v, (_, lower, upper) in self._columns.items():
            if v not in binaries:
                least = "-inf" if lower is None else checked(lower, NO_BOUND)
                most = "+inf" if upper is None else checked(upper, NO_BOUND)
                yield f" {least} <= {names[v]} <= {most}"
        integers = {v for v, column in self._columns.items() if column.kind != "real"} - binaries
        lists = {"Binaries": binaries, "Generals": integers, "Semi-continuous": semis}
        for heading, variables in lists.items():
            yield from [heading] * bool(variables) + [f" {names[v]}" for v in sorted(variables)]
        yield from ["SOS"] * bool(self._sets)
        for row in self._sets:
            members = (f"\n  {names[v]}:{place}" for place, (_, (v,)) in enumerate(row.terms, 1))
            yield f" {row.name}: S1::{''.join(members)}"
        yield "End"

    def _mps(self) -> Iterator[str]:
        names, semis = self._names, set(self._semis)
        rows = [Row(self._goal, self._costs, "", -self._constant, 0), *self._rows]
        yield "NAME dlmsat" + "\nOBJSENSE\n    MAX" * self._maximizes + "\nROWS"
        kinds = {"": "N", "=": "E", ">=": "G", "<=": "L"}
        yield from (f" {kinds[row.relation]}  {row.name}" for row in rows)
        entries: dict[int, list[str]] = {v: [] for v in self._columns}
        products = []
        for row in rows:
            own = [f"    {names[x[0]]}  {names[x[1]]}  {checked(a)}" for a, x in row.terms if x[1:]]
            products += own and [f"QCMATRIX  {row.name}" if row.relation else "QUADOBJ", *own]
            for a, (v, *others) in row.terms:
                entries[v] += [] if others else [f"    {names[v]}  {row.name}  {checked(a)}"]
        yield "COLUMNS"
        for v, column in self._columns.items():
            lines = entries[v] or [f"    {names[v]}  {self._goal}  0"]
            markers = [f"    MARKER  'MARKER'  '{word}'" for word in ("INTORG", "INTEND")]
            yield from lines if column.kind == "real" else [markers[0], *lines, markers[1]]
        yield "RHS"
        yield from (f"    RHS  {r.name}  {checked(r.limit, NO_LIMIT)}" for r in rows if r.limit)
        yield "BOUNDS"
        for v, (kind, lower, upper) in self._columns.items():
            bound, most = f"BND  {names[v]}", "1e30" if upper is None else checked(upper, NO_BOUND)
            if (kind, lower, upper) == BINARY and v not in semis:
                yield f" BV {bound}"
                continue
            yield f" MI {bound}" if lower is None else f" LO {bound}  {checked(lower, NO_BOUND)}"
            yield f" {'UP' if v not in semis else 'SC' if kind == 'real' else 'SI'} {bound}  {most}"
        yield from ["SOS"] * bool(self._sets)
        for row in self._sets:
            yield f" S1 {row.name}"
            yield from (f"    {names[v]}  {at}" for at, (_, (v,)) in enumerate(row.terms, 1))
        yield from products
        if conditional := [(row.name, row.condition) for row in rows if row.condition]:
            yield "INDICATORS"
            yield from (f" IF {name}  {names[abs(x)]}  {int(x > 0)}" for name, x in conditional)
        yield "ENDATA"
