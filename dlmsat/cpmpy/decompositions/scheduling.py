"""Constraints on tasks and events in time. Each may be optional."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any, NamedTuple

from dlmsat.common.budgets import Steps
from dlmsat.cpmpy.decompositions.sizes import check_size, span
from dlmsat.cpmpy.expressions import (
    Linear,
    Rule,
    all_of,
    any_of,
    bounds,
    implies,
    inverse,
    negation,
    sum_of,
    weighted_sum,
)
from dlmsat.cpmpy.flattening import Flattener


class Task(NamedTuple):
    start: Any
    duration: Any
    end: Any
    is_present: Any

    def is_consistent(self) -> Any:
        ends_on_time = sum_of([self.start, self.duration]) == self.end
        return implies(self.is_present, all_of([self.duration >= 0, ends_on_time]))

    def runs_at(self, time: Any) -> Any:
        return all_of([self.is_present, self.start <= time, self.end > time])

    @property
    def is_solid(self) -> bool:
        """Whether it is sure to take some time."""
        return self.is_present is True and bounds(self.duration)[0] > 0


def not_after(one: Any, other: Any) -> Rule | bool:
    difference = Linear()
    difference.add(1, one)
    difference.add(-1, other)
    return difference.compared("<=")


def tasks_of(
    f: Flattener,
    starts: list[Any],
    durations: list[Any],
    ends: list[Any] | None,
    presences: list[Any] | None,
) -> Steps[list[Task]]:
    tasks = []
    for i, (start, duration) in enumerate(zip(starts, durations, strict=True)):
        end = yield from f.number(ends[i] if ends else sum_of([start, duration]), [])
        is_present = yield from f.literal(presences[i] != 0 if presences else True)
        tasks.append(Task(start, duration, end, is_present))
        yield
    return tasks


def moments(name: str, starts: list[Any]) -> list[Any]:
    """The times at which a load may rise: the starts, or all their values if those are fewer."""
    first, last = span(starts)
    times = list(range(first, last + 1)) if last - first <= len(starts) else starts
    check_size(name, len(times) * len(starts))
    return times


def no_overlap(f: Flattener, *columns: Any, is_required: bool = False) -> Steps[Any]:
    """Where it is required, one new Boolean chooses the order of each pair."""

    def rules(one: Task, other: Task) -> Iterator[Any]:
        if is_required and one.is_solid and other.is_solid:
            orders = not_after(one.end, other.start), not_after(other.end, one.start)
            if isinstance(orders[0], Rule) and isinstance(orders[1], Rule):
                is_first = f.boolean()
                yield Rule(*orders[0][:3], (is_first,))
                yield Rule(*orders[1][:3], (~is_first,))
                return
        excuses = [
            x for task in (one, other) for x in (negation(task.is_present), task.duration == 0)
        ]
        yield any_of([*excuses, one.end <= other.start, other.end <= one.start])

    check_size("NoOverlap", len(columns[0]) * (len(columns[0]) - 1))
    tasks = yield from tasks_of(f, *columns)
    pairs = (rule for pair in combinations(tasks, 2) for rule in rules(*pair))
    return all_of([all_of(task.is_consistent() for task in tasks), all_of(pairs)])


def cumulative(
    f: Flattener, demands: list[Any], capacity: Any, *columns: Any, is_required: bool = False
) -> Steps[Any]:
    def rules() -> Iterator[Any]:
        yield capacity >= 0
        for demand, task in loads:
            yield from (task.is_consistent(), implies(task.is_present, demand >= 0))
        is_simple = all(isinstance(demand, int) and task.is_solid for demand, task in users)
        if is_required and is_simple and times is columns[0]:
            yield from (load_at_start(f, users, place) <= capacity for place in range(len(users)))
            return
        for time in times:
            yield sum_of(demand * task.runs_at(time) for demand, task in users) <= capacity

    times = moments("Cumulative", columns[0])
    loads = list(zip(demands, (yield from tasks_of(f, *columns)), strict=True))
    users = [
        (need, task) for need, task in loads if min(bounds(need)[1], bounds(task.duration)[1]) > 0
    ]
    return all_of(rules())


def load_at_start(f: Flattener, loads: list[tuple[int, Task]], place: int) -> Any:
    """No less than the demands of one task and of those that have begun before it and still run.

    Of tasks that start together, the one that is listed first has begun before the other.
    """

    def terms() -> Iterator[tuple[int, Any]]:
        yield 1, own_demand
        for demand, task in loads[:place]:
            yield demand, f.reified(not_after(task.start, own.start))
        for demand, task in loads[place + 1 :]:
            yield demand, inverse(f.reified(not_after(own.start, task.start)))
        for demand, task in loads[:place] + loads[place + 1 :]:
            yield -demand, f.implying(not_after(task.end, own.start))

    own_demand, own = loads[place]
    return weighted_sum(terms())


def reservoir(
    f: Flattener,
    starts: list[Any],
    changes: list[int],
    least: int,
    most: int,
    presences: list[Any] | None = None,
) -> Steps[Any]:
    rules = []
    for time in moments("Reservoir", starts):
        events = zip(changes, starts, presences or [True] * len(starts), strict=True)
        terms = ((change, all_of([on != 0, start <= time])) for change, start, on in events)
        level = yield from f.number(weighted_sum(terms), [])
        rules += [level >= least, level <= most]
    return all_of(rules)
