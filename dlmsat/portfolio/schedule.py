"""The one loop: pick an engine, give it work, and note what that brought.

Work is counted and not timed, so on one thread a run is the same under any load.
"""

import warnings
from collections.abc import Callable
from math import inf

from dlmsat._core import Rota, is_plain
from dlmsat.common._base import Stopped
from dlmsat.engines.bases.engine import Engine, EngineError
from dlmsat.portfolio import policy
from dlmsat.portfolio.parallel.placement import Proxies, await_any
from dlmsat.portfolio.policy import Record, cost_in
from dlmsat.portfolio.reporting import is_within_gap
from dlmsat.task.task import Task

QUICK_CALL = 30_000_000  # a tenth of a second; a call that ends sooner needs no warning


class Scheduler:
    """With several cores, turns in workers go on in the background.

    An engine works on ``task``, or on the clause view of that.
    """

    def __init__(self, task: Task) -> None:
        self.proxies: Proxies = {}
        self.records: list[Record] = []
        self.only: Engine | None = None  # an engine that knows more than the formula
        self._task, self._cores, self._rota = task, task.settings.cores, Rota(policy.TRIAL)
        self._recent_calls = self._recent_work = 0.0
        self._favourite: Record | None = None
        self._chosen: Record | None = None  # by the rota, the last time that it was asked
        self._last: Record | None = None  # whose turn ended the call
        self._owed: float | None = None  # to the other engines, before a verdict counts

    def run(self, review_engines: Callable[[], None]) -> None:
        """Give turns until the call is over. It opens with the favourite while that leads.

        ``review_engines`` may add and dismiss engines. It is called when a formula is replaced.
        """
        task, record, self._owed = self._task, self._favourite, None
        leads = record and record is self._chosen and self._rota.leads(self.records.index(record))
        try:
            record = record if leads and record and self._first_share(record) else self._next()
            while record or self._busy():
                formulas = task.formula, task.view and task.view.formula
                if record:
                    self._give_turn(record)
                else:
                    await_any(self.proxies, task.budget.remaining)
                # Free cores are filled first, or quick workers could keep this process from a turn.
                if not (record and record.engine.busy and len(self._busy()) < self._cores):
                    self._hear_workers()
                if task.over:
                    break
                if formulas != (task.formula, task.view and task.view.formula):
                    review_engines()
                record = self._next()
        except Stopped:
            pass
        finally:
            self._last = record

    def end_call(self) -> None:
        winner, self._last = self._last if self._task.settled else None, None
        self._recent_calls = policy.faded(self._recent_calls) + 1
        self._recent_work = policy.faded(self._recent_work) + self._task.limits.work
        self._rota.restart()
        best = 0.0
        for record in self._all():
            if record.turns:
                record.engine.pause()
                record.end_call(record is winner)
            if record.efficiency > best and not record.is_copy:
                self._favourite, best = record, record.efficiency

    def pause(self) -> None:
        for record in self._all():
            record.engine.pause()

    def reset(self, task: Task | None = None) -> None:
        """All engines, or those of this task."""
        for record in self._all():
            if task in (None, record.engine.task):
                record.engine.reset()

    def _all(self) -> list[Record]:
        """With the copies."""
        return [each for record in self.records for each in record.team]

    def _busy(self) -> list[Record]:
        return [each for each in self._all() if each.engine.busy] if self._cores > 1 else []

    def _hear_workers(self) -> None:
        for record in self._busy():
            if record.engine.busy:  # a new formula may have ended its turn
                self._give_turn(record)

    def _next(self) -> Record | None:
        if not (free := self._cores - len(self._busy())):
            return None
        favour = policy.favour(self._recent_calls, self._recent_work, self._task.limits.work)
        firsts = [
            self._first_share(each) * (1 + favour * (each is self._favourite))
            for each in self.records
        ]
        willing = []
        for record, first in zip(self.records, firsts, strict=True):
            for each in record.team:
                if first and each.failures < 2:
                    willing.append(each)
                else:
                    each.engine.pause()
        ready = self._candidates(willing, free)
        members = [next(filter(ready.__contains__, each.team), None) for each in self.records]
        pairs = zip(self.records, members, strict=True)
        place = self._rota.next(firsts, [policy.delay_of(r, x) if x else inf for r, x in pairs])
        self._chosen = None if place is None else members[place]
        return self._chosen

    def _first_share(self, record: Record) -> float:
        if record.is_dismissed or record.failures > 1 or self.only not in (None, record.engine):
            return 0
        share = policy.first_share(record, self._owed is not None)
        is_in_poor_view = record.engine.task is not self._task and self._task.traits.kind == "mixed"
        return share * policy.POOR_VIEW if is_in_poor_view else share

    def _candidates(self, willing: list[Record], free_cores: int) -> set[Record]:
        """This process runs one engine at a time, so it takes only the last free core.

        Beside a cluster it keeps that core, to hear the reports. A problem with costs has to prove
        hard before workers are started for the sake of free cores.
        """
        task = self._task
        ready = [each for each in willing if not (each.engine.busy or each.engine.must_wait())]
        ready = [each for each in ready if not policy.is_late(each)] or ready
        is_alone = free_cores == 1 or (task.is_opening and task.traits.kind != "sat")
        if self._cores == 1 or (is_alone and task.settings.scheduler is None):
            return set(ready)
        away = {each for each in ready if each.engine.in_worker()}
        return away if free_cores > 1 and away else set(ready) - away

    def _give_turn(self, record: Record) -> None:
        whole, engine = self._task, record.engine
        task, limits = engine.task, whole.limits
        formula, bound, cost = task.formula, task.incumbent.bound, cost_in(whole)
        work = policy.turn_length(record, beside_workers=self._cores > 1)
        record.turns, record.pending = record.turns + 1, work
        try:
            loading = engine.backlog()
            done = engine.run(min(work, task.settings.max_work - limits.work))
        except EngineError as error:
            self._recover(record, error)
            return
        if whole.view:
            whole.view.exchange()
        place = next(place for place, each in enumerate(self.records) if record in each.team)
        self._rota.book(place, loading + done, cost, cost_in(whole))
        record.work += loading + done
        record.recent_work += done
        if task.formula is not formula:
            self.reset(task)
        elif own := engine.advised_bound or (task.incumbent.bound > bound and task.incumbent.bound):
            record.bounds += ((record.work, own),)
        if cost_in(whole) < cost:
            limits.improved_at = limits.work + loading + done
        self._look_at_limits(loading + done)
        if whole.hints.advice:
            self._examine_verdict(record, done)

    def _look_at_limits(self, work: int) -> None:
        task, limits, gap = self._task, self._task.limits, self._task.settings.gap
        was_quick, limits.work = limits.work < QUICK_CALL, limits.work + work
        if limits.work >= task.settings.max_work:
            limits.give_up()
        is_stuck = (advice := task.hints.advice) and not advice.runs and not is_plain(task.formula)
        is_due = limits.work >= QUICK_CALL and (was_quick or (is_stuck and not task.view))
        if is_due and not (task.over or limits.finite or limits.is_told):
            from dlmsat.portfolio.endless import warn_if_endless

            warn_if_endless(task)
        if task.formula.weighted:
            task.monitor.look_at_gap(limits, task.incumbent)
            if gap is not None and is_within_gap(task.incumbent, gap):
                limits.give_up()

    def _examine_verdict(self, record: Record, done: int) -> None:
        """Accept a verdict in floating point once the other engines have had their turn."""
        task, advice = self._task, self._task.hints.advice
        if not (advice and task.has_verdict) or task.settled:
            self._owed = None
            return
        self._owed = policy.fair_turn(record) if self._owed is None else self._owed - done
        if self._owed <= 0 or not any(map(self._first_share, self.records)):
            task.incumbent.trust(advice.engine, advice.bound)
            task.limits.given_up |= not task.incumbent.proved  # it has met the gap

    def _recover(self, record: Record, error: EngineError) -> None:
        """An engine that is lost starts again once. Without it, some limit must end the call."""
        record.engine.reset()
        record.failures += 1
        if record.failures > 1 and record.engine.proves and not self._task.limits.finite:
            raise error
        sequel = "it starts again" if record.failures == 1 else "the search goes on without it"
        warnings.warn(f"{error}; {sequel}", RuntimeWarning, stacklevel=2)
