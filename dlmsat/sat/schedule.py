"""The one loop: pick an engine, give it work, and note what that brought.

Each engine has a clock, which runs at its work divided by its share, and the one that is furthest
behind goes next. Work is counted and not timed, so on one thread a run is the same under any load.
"""

import warnings
from math import log1p, sqrt

from dlmsat._base import Stopped
from dlmsat.sat.engines.engine import Engine, EngineError, Record
from dlmsat.sat.incumbent import NO_COST, Incumbent

# In a series of calls, the engine whose answers have lately been the cheapest has its share
# multiplied by the number of recent calls. That is at most this many.
RECENT_CALLS = 48
FADING = 1 - 1 / RECENT_CALLS

# Loading is paid once and is soon over, so only this part of it holds an engine back.
LOADING_DISCOUNT = 1 / 3

FORGETTING = 3  # a gain fades as the call's work to this power

# Before a verdict in floating point ends a call, the exact engines get this much work to confirm or
# refute it, or this part of the work that it took if that is more. Meanwhile each has this share.
FAIR_TURN, FAIR_PART, EXAMINING = 100_000_000, 1 / 4, 10

QUICK_CALL = 30_000_000  # a tenth of a second; a call that ends sooner needs no warning

TURN_BESIDE_WORKERS = 1 << 20  # a few milliseconds, so that their reports do not wait


class Scheduler:
    """``spare_cores`` engines may take their turns in the background, each in its worker."""

    def __init__(self, incumbent: Incumbent, spare_cores: int) -> None:
        self.records: list[Record] = []
        self.only: Engine | None = None  # an engine that knows more than the formula
        self._incumbent, self._spare_cores = incumbent, spare_cores
        self._now = self._recent_calls = self._recent_work = 0.0
        self._favourite: Record | None = None
        self._lead_ends = 0.0  # on the favourite's clock
        self._owed: float | None = None  # to the exact engines, before a verdict counts

    def add(self, engine: Engine) -> None:
        self.records.append(Record(engine, self._now))

    def remove(self, engine: Engine) -> None:
        self.records = [record for record in self.records if record.engine is not engine]
        self._favourite = None

    def run(self) -> None:
        """Give turns until the call is over. It opens with the favourite while that leads."""
        incumbent, record, self._owed = self._incumbent, self._favourite, None
        if record and not (
            record.clock < self._lead_ends and record.share and self._share_of(record)
        ):
            record = None
        try:
            record = record or self._next()
            while record:
                self._give_turn(record)
                if self._spare_cores:
                    self._hear_workers()
                if incumbent.settled or incumbent.over:
                    break
                record = self._next() or next((r for r in self.records if r.engine.busy), None)
        except Stopped:
            pass
        finally:
            self._end_call(record if incumbent.settled else None)

    def pause(self) -> None:
        for record in self.records:
            record.engine.pause()

    def reset(self) -> None:
        for record in self.records:
            record.engine.reset()

    def _next(self) -> Record | None:
        """The policy. Earlier calls count for less as this one outlasts the recent ones."""
        favour = self._recent_calls * self._recent_work
        favour /= 1 + self._recent_work + RECENT_CALLS * self._incumbent.work / 4
        due = {}
        for record in self._candidates() if self._spare_cores else self.records:
            record.share = self._share_of(record) * (1 + favour * (record is self._favourite))
            if record.share:
                loading = LOADING_DISCOUNT * record.engine.backlog()
                due[record] = record.clock + loading / record.share
            else:
                record.clock = max(record.clock, self._now)
                record.engine.pause()
        self._lead_ends = min((due[r] for r in due if r is not self._favourite), default=0)
        return min(due, key=due.__getitem__, default=None)

    def _share_of(self, record: Record) -> float:
        barred = record.failures > 1 or (self.only and self.only is not record.engine)
        share = 0 if barred else record.engine.share(record)
        examines = share and record.engine.proves and self._incumbent.has_verdict
        return max(share, EXAMINING) if examines else share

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
        incumbent, engine, formula = self._incumbent, record.engine, self._incumbent.formula
        cost, bound, self._now = incumbent.cost, incumbent.bound, record.clock
        work = engine.turn_length(record)
        if self._spare_cores and not engine.in_worker():
            work = min(work, TURN_BESIDE_WORKERS)
        record.turns += 1
        try:
            loading, done = engine.backlog(), engine.run(work)
        except EngineError as error:
            self._recover(record, error)
            return
        record.clock += (loading + done) / record.share
        record.work += loading + done
        record.recent_work += done
        was_quick, incumbent.work = incumbent.work < QUICK_CALL, incumbent.work + loading + done
        if was_quick and incumbent.work >= QUICK_CALL and not (incumbent.over or incumbent.limited):
            from dlmsat.sat.endless import warn_if_endless

            warn_if_endless(incumbent)
        if formula.weighted:
            self._reward(record, cost, loading + done)
        if incumbent.formula is not formula:
            self.reset()
        if incumbent.bound > bound:
            record.bounds += ((record.work, incumbent.bound),)
        if incumbent.has_verdict and not incumbent.settled:
            self._examine_verdict(record, done)

    def _examine_verdict(self, record: Record, done: int) -> None:
        if self._owed is None:
            self._owed = max(FAIR_TURN, FAIR_PART * record.work)
        elif record.engine.proves:
            self._owed -= done
        examiners = (each for each in self.records if each.engine.proves and self._share_of(each))
        if self._owed <= 0 or not any(examiners):
            self._incumbent.trust_verdict()

    def _reward(self, record: Record, former_cost: int, work: int) -> None:
        """Rate each engine by the fall of the cost's logarithm for its work, the latest most."""
        incumbent = self._incumbent
        now = incumbent.work + 1
        for each in self.records:
            each.gain *= (fading := (1 - work / now) ** FORGETTING)
            each.effort *= fading
        record.effort += work
        if incumbent.cost < former_cost < NO_COST:
            record.gain += log1p((former_cost - incumbent.cost) / (1 + incumbent.cost))
            record.improved_at = now
        rates = [each.gain / (1 + each.effort) for each in self.records]
        for each, rate in zip(self.records, rates, strict=True):
            each.reward = rate and sqrt(rate / max(rates)) * each.improved_at / now

    def _recover(self, record: Record, error: EngineError) -> None:
        """An engine that is lost starts again once. Without it, some limit must end the call."""
        record.engine.reset()
        record.failures += 1
        if record.failures > 1 and record.engine.proves and not self._incumbent.limited:
            raise error
        sequel = "it starts again" if record.failures == 1 else "the search goes on without it"
        warnings.warn(f"{error}; {sequel}", RuntimeWarning, stacklevel=2)

    def _end_call(self, winner: Record | None) -> None:
        self._recent_calls = FADING * self._recent_calls + 1
        self._recent_work = FADING * self._recent_work + self._incumbent.work
        favourite, best = self._favourite, 0.0
        for record in self.records:
            if record.turns:
                record.engine.pause()
                record.end_call(record is winner, FADING)
            if record.efficiency > best:
                self._favourite, best = record, record.efficiency
        if self._favourite is not favourite:
            self._lead_ends = 0
