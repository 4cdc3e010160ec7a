"""The one loop: pick an engine, give it work, and note what that brought.

Each engine has a clock, which runs at its work divided by its share, and the one that is furthest
behind goes next. The shares come from ``policy.py``.

Work is counted and not timed, so on one thread a run is the same under any load.
"""

import warnings
from collections.abc import Callable

from dlmsat.common._base import Stopped
from dlmsat.engines.bases.engine import Engine, EngineError
from dlmsat.portfolio import policy
from dlmsat.portfolio.record import Record
from dlmsat.portfolio.reporting import is_within_gap
from dlmsat.task.hints import Advice
from dlmsat.task.task import Task

QUICK_CALL = 30_000_000  # a tenth of a second; a call that ends sooner needs no warning


class Scheduler:
    """``spare_cores`` engines may take their turns in the background, each in its worker."""

    def __init__(self, task: Task, spare_cores: int) -> None:
        self.records: list[Record] = []
        self.only: Engine | None = None  # an engine that knows more than the formula
        self._task, self._spare_cores = task, spare_cores
        self._now = self._recent_calls = self._recent_work = 0.0
        self._favourite: Record | None = None
        self._lead_ends = 0.0  # on the favourite's clock
        self._owed: float | None = None  # to the exact engines, before a verdict counts

    def add(self, engine: Engine) -> None:
        self.records.append(Record(engine, self._now))

    def remove(self, engine: Engine) -> None:
        self.records = [record for record in self.records if record.engine is not engine]
        self._favourite = None

    def run(self, review_engines: Callable[[], None]) -> None:
        """Give turns until the call is over. It opens with the favourite while that leads.

        ``review_engines`` is called when simplification has changed the rows. It may add engines
        and remove others.
        """
        task, record, self._owed = self._task, self._favourite, None
        if record and not (
            record.clock < self._lead_ends and record.share and self._share_of(record)
        ):
            record = None
        try:
            record = record or self._next()
            while record:
                shape = task.view, record.engine.task.formula.rows
                self._give_turn(record)
                if self._spare_cores:
                    self._hear_workers()
                if task.over:
                    break
                if shape != (task.view, record.engine.task.formula.rows):
                    review_engines()
                record = self._next() or next((r for r in self.records if r.engine.busy), None)
        except Stopped:
            pass
        finally:
            self._end_call(record if task.settled else None)

    def pause(self) -> None:
        for record in self.records:
            record.engine.pause()

    def reset(self) -> None:
        for record in self.records:
            record.engine.reset()

    def _next(self) -> Record | None:
        """Pick the engine that is furthest behind its share of the work."""
        favour = policy.favour(self._recent_calls, self._recent_work, self._task.limits.work)
        due = {}
        for record in self._candidates() if self._spare_cores else self.records:
            record.share = self._share_of(record) * (1 + favour * (record is self._favourite))
            if record.share:
                loading = policy.loading_discount(record.engine.task) * record.engine.backlog()
                due[record] = record.clock + loading / record.share
            else:
                record.clock = max(record.clock, self._now)
                record.engine.pause()
        self._lead_ends = min((due[r] for r in due if r is not self._favourite), default=0)
        return min(due, key=due.__getitem__, default=None)

    def _share_of(self, record: Record) -> float:
        barred = record.failures > 1 or (self.only and self.only is not record.engine)
        return 0 if barred else policy.share_of(record.engine.task, record, self._task.has_verdict)

    def _candidates(self) -> list[Record]:
        """Those that can use a spare core while there is one, and else those that need none."""
        free = [record for record in self.records if not record.engine.busy]
        movable = [record for record in free if record.engine.in_worker()]
        if len(self.records) - len(free) < self._spare_cores:
            return [record for record in movable if self._share_of(record)] or free
        return [record for record in free if record not in movable]

    def _hear_workers(self) -> None:
        for record in self.records:
            if record.engine.busy:
                self._give_turn(record)

    def _give_turn(self, record: Record) -> None:
        whole, engine, task = self._task, record.engine, record.engine.task
        incumbent = task.incumbent
        formula, cost, bound, self._now = (
            task.formula,
            incumbent.cost,
            incumbent.bound,
            record.clock,
        )
        work = policy.turn_length(task, record, beside_workers=self._spare_cores > 0)
        work = min(work, task.settings.max_work - task.limits.work)
        record.turns += 1
        try:
            loading, done = engine.backlog(), engine.run(work)
        except EngineError as error:
            self._recover(record, error)
            return
        if whole.view:
            whole.view.exchange()
        record.clock += (loading + done) / record.share
        record.work += loading + done
        record.recent_work += done
        was_quick, task.limits.work = (
            task.limits.work < QUICK_CALL,
            task.limits.work + loading + done,
        )
        if task.limits.work >= task.settings.max_work:
            task.limits.give_up()
        if was_quick and task.limits.work >= QUICK_CALL and not (task.over or task.limits.finite):
            from dlmsat.portfolio.endless import warn_if_endless

            warn_if_endless(whole)
        if formula.weighted:
            policy.reward(task, self.records, record, cost, loading + done)
            task.monitor.look_at_gap(task.limits, whole.incumbent)
            if task.settings.gap is not None and is_within_gap(whole.incumbent, task.settings.gap):
                task.limits.give_up()
        if task.formula is not formula:
            for each in self.records:
                if each.engine.task is task:
                    each.engine.reset()
        if incumbent.bound > bound:
            record.bounds += ((record.work, incumbent.bound),)
            record.useful_at = record.work
        if not engine.busy and (time := policy.time_of_return(task, record)):
            record.returns_at, record.useful_at = time, record.work
            engine.reset()
        if whole.hints.advice and whole.has_verdict and not whole.settled:
            self._examine_verdict(record, done, whole.hints.advice)

    def _examine_verdict(self, record: Record, done: int, advice: Advice) -> None:
        """Accept a verdict in floating point once the exact engines have had their turn."""
        if self._owed is None:
            self._owed = policy.fair_turn(record)
        elif record.engine.proves:
            self._owed -= done
        examiners = (each for each in self.records if each.engine.proves and self._share_of(each))
        if self._owed <= 0 or not any(examiners):
            self._task.incumbent.trust(advice.engine, advice.bound)
            self._task.limits.given_up |= not self._task.incumbent.proved

    def _recover(self, record: Record, error: EngineError) -> None:
        """An engine that is lost starts again once. Without it, some limit must end the call."""
        record.engine.reset()
        record.failures += 1
        if record.failures > 1 and record.engine.proves and not self._task.limits.finite:
            raise error
        sequel = "it starts again" if record.failures == 1 else "the search goes on without it"
        warnings.warn(f"{error}; {sequel}", RuntimeWarning, stacklevel=2)

    def _end_call(self, winner: Record | None) -> None:
        self._recent_calls = policy.FADING * self._recent_calls + 1
        self._recent_work = policy.FADING * self._recent_work + self._task.limits.work
        favourite, best = self._favourite, 0.0
        for record in self.records:
            if record.turns:
                record.engine.pause()
                record.end_call(record is winner, policy.FADING)
            if record.efficiency > best:
                self._favourite, best = record, record.efficiency
        if self._favourite is not favourite:
            self._lead_ends = 0
