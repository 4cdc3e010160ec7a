"""The one solver: a formula that may grow, its numbering, and the engines that work on it."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from copy import copy
from functools import partial
from typing import SupportsIndex

from dlmsat._core import (
    Formula,
    Numbering,
    count_remainders,
    decimals_of,
    declared,
    extent_of,
    is_plain,
    values_from,
)
from dlmsat.common._base import Budget, Stopped
from dlmsat.engines.bases.engine import Engine
from dlmsat.model.result import Result
from dlmsat.portfolio.parallel.placement import Placed
from dlmsat.portfolio.policy import Record, copies_of, searches_among
from dlmsat.portfolio.registry import entries_for, entry_of
from dlmsat.portfolio.reporting import announce, result_of
from dlmsat.portfolio.schedule import Scheduler
from dlmsat.task.incumbent import Incumbent
from dlmsat.task.monitor import Monitor
from dlmsat.task.settings import Settings
from dlmsat.task.task import Task, incumbent_for


class Incremental:
    """Add to ``formula``, call :meth:`solve`, read ``incumbent``, and so on.

    The formula has been lowered. Unless it is plain, it serves one call without assumptions.
    ``kinds`` replaces the engines that ``settings.algorithm`` stands for.

    >>> solver = Incremental(Formula([[1, 2], [-1]]), Settings())
    >>> list(solver.solve(Budget()).given)
    [0, 0, 1]
    >>> solver.solve(Budget(), assumptions=[-2]).core
    [-2]
    """

    def __init__(
        self,
        formula: Formula,
        settings: Settings,
        monitor: Monitor | None = None,
        kinds: Sequence[type[Engine]] | None = None,
    ) -> None:
        self.formula = formula
        self.keeps_gaps = False  # the engines must see the caller's numbers, however sparse
        self.incumbent = incumbent_for(formula)
        task = self.task = Task(self.incumbent, settings, monitor or Monitor())
        self.incumbent.on_improvement = partial(announce, settings, task.monitor, task.limits)
        if settings.algorithm == "auto" and settings.searches and kinds is None:
            settings.searches = searches_among(settings.threads, task)
        self.scheduler = Scheduler(task)
        self._entries = entries_for(settings) if kinds is None else list(map(entry_of, kinds))
        self._enlisted: set[tuple[object, Task]] = set()
        self._decimals = decimals_of(formula)
        self._reviewed: dict[Task, object] = {}  # what each formula was like then
        self._extent = extent_of(self.formula)
        self._preferred: dict[int, int] = {}

    def __del__(self) -> None:
        if hasattr(self, "scheduler"):  # it may have been cut short while it was being made
            self.reset()

    def result(self) -> Result:
        return result_of(self.incumbent, self.task.limits, self.task.settings.seed)

    def enlist(self, engine: Engine) -> None:
        """With its copies. Engines that have none are dealt out among the workers."""
        kind, task, scheduler = type(engine), engine.task, self.scheduler
        entry = entry_of(kind)
        number = 0 if "copied" in entry.words else -len(scheduler.records) % task.settings.cores
        moves = engine.movable and not task.settings.is_on_cluster
        placed = Placed(engine, scheduler.proxies, number) if moves else engine
        record = Record(placed, entry)
        for number in range(1, copies_of(entry, task)):
            further = Placed(kind(task), scheduler.proxies, number, is_copy=True)
            record.copies.append(Record(further, entry, is_copy=True))
        scheduler.records.append(record)

    def reset(self) -> None:
        """Have the engines free all that they hold, their workers too."""
        self.scheduler.reset()

    @property
    def workers(self) -> int:
        """How many processes and connections the engines keep between calls."""
        connections = sum(record.engine.has_connection for record in self.scheduler.records)
        return connections + sum(bool(proxy.engines) for proxy in self.scheduler.proxies.values())

    def prefer(self, literals: list[int]) -> None:
        """Have local search start from these literals, whose variables are declared."""
        self._preferred.update((abs(literal), literal) for literal in literals)

    def catch_up(self, budget: Budget) -> Numbering:
        """Number what the formula has gained. Where all has to be restated, engines start over."""
        numbering, decimals = self.incumbent.numbering, decimals_of(self.formula)
        if self.incumbent.reductions and self._extent != extent_of(self.formula):
            numbering = self._renumber(numbering.compact)
        self._extent = extent_of(self.formula)
        if decimals != self._decimals or (numbering.compact and self.keeps_gaps):
            numbering, self._decimals = self._renumber(compact=False), decimals
        if not numbering.update(budget, self.keeps_gaps):
            numbering = self._renumber(compact=True)
            numbering.update(budget)
        return numbering

    def idle(self) -> None:
        """Catch up between calls, so that an engine can be reached without any limit."""
        self.task.limits.budget = Budget()
        self.catch_up(self.task.budget)

    def use(self, literals: Iterable[SupportsIndex]) -> None:
        """Count these variables as being in a clause: an engine has a constraint on them."""
        named = declared(self.formula, literals)
        self.catch_up(Budget()).inward(named, uses=True)

    def solve(
        self,
        budget: Budget,
        assumptions: Sequence[int] = (),
        start: tuple[bytes, str] | None = None,
    ) -> Incumbent:
        """Search until there is an answer, or a limit ends the call.

        The variables of ``assumptions`` are declared. ``start`` is values to beat if they are a
        model, and the name to credit if nothing does.
        """
        incumbent = self.search(budget, assumptions, start)
        view = self.task.view
        own = view.incumbent if view else incumbent
        is_rounded = is_plain(own.numbering.given) and count_remainders(own.numbering.given)
        if is_rounded and own.lightest and not own.refuted and not (view and incumbent.proved):
            with suppress(Stopped):
                self._refine(own, budget, assumptions)
            if view:
                view.exchange()
        return incumbent

    def search(
        self, budget: Budget, assumptions: Sequence[int], start: tuple[bytes, str] | None
    ) -> Incumbent:
        """As :meth:`solve`, in whole weights alone."""
        task, incumbent = self.task, self.incumbent
        if incumbent.reductions and (assumptions or self._preferred):
            self._renumber(incumbent.numbering.compact)
        try:
            numbering = self.catch_up(budget)
        except Stopped:
            task.begin([], budget)
            return incumbent
        if self._preferred:
            task.hints.preferred += numbering.inward(self._preferred.values(), uses=True)
            self._preferred = {}
        task.begin(numbering.inward(assumptions), budget)
        if start:
            values = numbering.project(start[0]) if is_plain(self.formula) else start[0]
            is_model = incumbent.consider(incumbent.projected(values), start[1])
            if not (is_model or is_plain(self.formula)):
                task.hints.closest = values
        if task.over:
            return incumbent
        try:
            self.go_on()
        finally:
            self.scheduler.end_call()
        if incumbent.values is None and self.formula.weighted and not incumbent.refuted:
            incumbent.consider(values_from(task.formula, ()), "trivial")
        return incumbent

    def go_on(self) -> None:
        """With the call that the task is in, until that is over."""
        self._review_engines()
        self.scheduler.run(self._review_engines)

    def _refine(self, incumbent: Incumbent, budget: Budget, assumptions: Sequence[int]) -> None:
        """While rounding could hide a better model, search what is left in a finer unit."""
        from dlmsat.portfolio.refining import Refinement

        task, refinement, last = self.task, Refinement(incumbent, budget), incumbent
        settings = copy(task.settings)
        settings.once = True
        while finer := refinement.after(last, task.limits.given_up):
            if task.settings.once:  # no later call needs the first stage's engines
                self.reset()
            stage = Incremental(finer.formula, settings, task.monitor)
            stage.task.limits, stage.incumbent.on_improvement = task.limits, refinement.pass_on
            try:
                last = stage.search(budget, assumptions, (finer.start, "start"))
            finally:
                stage.reset()

    def _renumber(self, compact: bool) -> Numbering:
        self.reset()
        self.task.renumber(Numbering(self.formula, compact))
        return self.incumbent.numbering

    def _review_engines(self) -> None:
        """Dismiss those that no longer suit their formula, and enlist those that do."""
        for task in filter(None, (self.task, self.task.view)):
            formula, kind = task.formula, task.traits.kind
            if self._reviewed.get(task) == (state := (kind, formula.rows, formula.literals > 0)):
                continue
            self._reviewed[task] = state
            for record in self.scheduler.records:
                own = record.entry.load()
                if record.engine.task is task and not (record.is_dismissed or own.suits(formula)):
                    record.is_dismissed = True
                    for each in record.team:
                        each.engine.reset()
            for entry in self._entries:
                is_due = (entry.home, task) not in self._enlisted and entry.share_on(kind)
                is_its_task = task is self.task or "whole" not in entry.words
                if is_due and is_its_task and entry.load().suits(formula):
                    self._enlisted.add((entry.home, task))
                    self.enlist(entry.load()(task))
