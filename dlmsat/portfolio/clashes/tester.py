"""The ways to test whether some groups of constraints clash."""

from collections.abc import Iterable

from dlmsat._core import Formula, row_shapes
from dlmsat.common._base import Budget, Stopped
from dlmsat.common.budgets import within
from dlmsat.engines.backends.encoding import QUICKLY_ENCODED, encode, fits, size_of
from dlmsat.engines.backends.oracle import CADICAL, Oracle
from dlmsat.portfolio.clashes.groups import Groups
from dlmsat.portfolio.incremental import Incremental
from dlmsat.task.settings import Settings

SLICE = 20_000_000  # of the solver's work, between two looks at the clock
PATIENCE = 3  # slices, before the rows get a turn; clauses are hopeless at counting


def is_quick_to_encode(formula: Formula) -> bool:
    """A longer row is left to the engines, which encode it in a worker that can be ended."""
    shapes = row_shapes(formula, 0, formula.rows)
    return fits(formula) and all(size_of(*shape) <= QUICKLY_ENCODED for shape in shapes)


def add_switched(oracle: Oracle, switch: list[int], clauses: Iterable[list[int]]) -> None:
    for clause in clauses:
        oracle.add(clause + switch)


class Tester:
    """The cheapest way that suffices is used.

    Attributes:
        exact: False once a refutation has rested on floating point.
    """

    def __init__(self, groups: Groups, settings: Settings, budget: Budget) -> None:
        self.groups, self._settings, self._budget = groups, settings, budget
        self.exact = True
        is_encoded = groups.plain is not None and is_quick_to_encode(groups.plain)
        self._plain = groups.plain if is_encoded else None
        self._oracle: Oracle | None = None
        self._counts_first = False  # counting has lately refuted what the solver could not

    def core_within(self, chosen: list[int]) -> list[int] | None:
        """Some of the groups, which clash; or None if all of them can hold. May raise Stopped."""
        if self._counts_first and (core := self._by_counting(chosen)) is not None:
            return core
        if (plain := self._plain) is not None:
            oracle, slices = self._oracle or self._load(plain), 0
            switches = [plain.variables + 1 + group for group in chosen]
            while slices < PATIENCE or not plain.rows:
                if self._budget.ended:
                    raise Stopped
                if (answer := oracle.solve(switches, SLICE)) is not None:
                    needed = set(() if answer else oracle.core())
                    pairs = zip(chosen, switches, strict=True)
                    return None if answer else [group for group, x in pairs if x in needed]
                slices += 1
        if not self._counts_first and (core := self._by_counting(chosen)) is not None:
            self._counts_first = True
            return core
        return self._by_all_engines(chosen)

    def _load(self, plain: Formula) -> Oracle:
        """Each group's clauses apply only if its switch is true."""
        oracle, groups, budget = Oracle(CADICAL), self.groups.plain_groups, self._budget
        oracle.configure(factor=False)  # the variables that it adds would clash with ours
        top = plain.variables + len(groups)
        for place, group in enumerate(within(budget, groups)):
            switch = plain.variables + 1 + place
            oracle.add([switch, -switch])
            for kind, member in within(budget, group.members):
                clauses: Iterable[list[int]] = [member]
                if kind != "clause":
                    clauses, top = encode(member[0], member[1], member[2], top)
                add_switched(oracle, [-switch] if place else [], within(budget, clauses))
        self._oracle = oracle
        return oracle

    def _by_counting(self, chosen: list[int]) -> list[int] | None:
        from dlmsat.engines.backends.farkas import contradictory_constraints

        part, owners = self.groups.part(chosen, only_linear=True)
        places, is_sure = contradictory_constraints(part, self._budget)
        used = {owners[place] for place in places}
        core = [group for group in chosen if group in used]
        if is_sure:
            return core
        return self._by_all_engines(core) if places and len(core) < len(chosen) else None

    def _by_all_engines(self, chosen: list[int]) -> list[int] | None:
        solver = Incremental(self.groups.part(chosen)[0], self._settings)
        try:
            incumbent = solver.solve(self._budget)
        finally:
            solver.reset()
        if not incumbent.proved:
            raise Stopped
        self.exact &= not incumbent.trusted
        return chosen if incumbent.refuted else None
