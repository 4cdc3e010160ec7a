"""Constraints on tasks and events in time. Each may be optional."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any, NamedTuple

from dlmsat.common.budgets import Steps
from dlmsat.cpmpy.decompositions.sizes import check_size, span
from dlmsat.cpmpy.expressions import all_of, any_of, implies, negation, sum_of, weighted_sum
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


def no_overlap(f: Flattener, *columns: Any) -> Steps[Any]:
    def apart(one: Task, other: Task) -> Iterator[Any]:
        for task in one, other:
            yield from (negation(task.is_present), task.duration == 0)
        yield from (one.end <= other.start, other.end <= one.start)

    check_size("NoOverlap", len(columns[0]) * (len(columns[0]) - 1))
    tasks = yield from tasks_of(f, *columns)
    pairs = (any_of(apart(one, other)) for one, other in combinations(tasks, 2))
    return all_of([all_of(task.is_consistent() for task in tasks), all_of(pairs)])


def cumulative(f: Flattener, demands: list[Any], capacity: Any, *columns: Any) -> Steps[Any]:
    def rules() -> Iterator[Any]:
        yield capacity >= 0
        for demand, task in loads:
            yield from (task.is_consistent(), implies(task.is_present, demand >= 0))
        for time in times:
            yield sum_of(demand * task.runs_at(time) for demand, task in loads) <= capacity

    times = moments("Cumulative", columns[0])
    loads = list(zip(demands, (yield from tasks_of(f, *columns)), strict=True))
    return all_of(rules())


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
