"""``dlmsat.explain``: which hard constraints clash."""

import warnings
from typing import Any

from dlmsat._core import Formula
from dlmsat.common._base import Budget, Stopped
from dlmsat.common.workers.calls import close_idle_workers
from dlmsat.formats.reading import load
from dlmsat.model.result import SATISFIABLE, UNKNOWN, UNSATISFIABLE
from dlmsat.portfolio.clashes.groups import Groups
from dlmsat.portfolio.clashes.tester import Tester
from dlmsat.task.settings import Settings


class Explanation(list[Any]):
    """The labels of hard constraints that cannot all hold.

    Attributes:
        status: ``"UNSATISFIABLE"``. If the list is empty: ``"SATISFIABLE"`` when nothing clashes,
            or ``"UNKNOWN"`` when the time ended before that was known.
        minimal: Whether the others can hold once any one of them is dropped.
        exact: False if the clash rests on floating point, as in :class:`dlmsat.Result`.
    """

    status, minimal, exact = UNKNOWN, False, True


def explain(
    source: Any, *, time_limit: float | None = None, seed: int = 0, exact: bool = False
) -> Explanation:
    """A minimal set of hard constraints that clash. Soft constraints and the objective are ignored.

    Constraints with the same label count as one. Those without a label are named by their line if
    ``source`` is a file, and otherwise by their number. At the time limit the result is the
    smallest set so far, with a ``RuntimeWarning``.

    Args:
        source: Anything that :func:`dlmsat.solve` takes, as are the other arguments.

    >>> formula = Formula()
    >>> formula.add_atleast([1, 2, 3], 2, label="two on duty")
    >>> formula.add_clause([-1], label="Ada is away")
    >>> formula.add_clause([2, 3], label="a driver")
    >>> formula.add_clause([-2], label="Ben is ill")
    >>> explain(formula)
    ['Ada is away', 'Ben is ill', 'two on duty']
    """
    budget, settings = Budget(time_limit), Settings(seed=seed, exact=exact)
    try:
        clash = clash_in(load(source, budget, lines=True), settings, budget)
    except Stopped:
        clash = Explanation()
    if clash.status == UNKNOWN:
        warnings.warn("the time ended before a clash or a solution was found", RuntimeWarning, 2)
    elif clash and not clash.minimal:
        warnings.warn("the time ended, so these may be more than need to clash", RuntimeWarning, 2)
    return clash


def clash_in(
    formula: Formula, settings: Settings, budget: Budget, known: bool = False
) -> Explanation:
    """``known`` says that the hard constraints have been refuted already."""
    settings.once = True
    for variable, (_, lower, upper) in formula.columns().items():
        if lower is not None and upper is not None and lower > upper:
            names = (name for name, own in (formula.names or {}).items() if own == variable)
            clash = Explanation([f"the bounds of {next(names, f'variable {variable}')}"])
            clash.status, clash.minimal = UNSATISFIABLE, True
            return clash
    try:
        tester = Tester(Groups(formula, budget), settings, budget)
        return minimal_clash(tester, known)
    except Stopped:
        return Explanation()
    finally:
        close_idle_workers()


def minimal_clash(tester: Tester, known: bool) -> Explanation:
    clash, everything = Explanation(), list(range(1, len(tester.groups.groups)))
    try:
        core = tester.core_within(everything)
    except Stopped:
        if not known:
            return clash
        core = everything
    if core is None:
        clash.status = SATISFIABLE
    else:
        clash.status, clash.minimal = UNSATISFIABLE, shrink(core, tester)
        clash += (tester.groups.groups[group].label for group in core)
        clash.exact = tester.exact
    return clash


def shrink(core: list[int], tester: Tester) -> bool:
    """Drop groups from the core while it still clashes. Tells whether there was time to finish.

    After each success it tries to drop twice as many at once, for the tests that give no core.
    """
    needed: set[int] = set()
    step = 1
    while doubtful := [group for group in core if group not in needed]:
        dropped = set(doubtful[-step:])
        try:
            smaller = tester.core_within([group for group in core if group not in dropped])
        except Stopped:
            return False
        if smaller is not None:
            core[:], step = smaller, 2 * step
        elif len(dropped) == 1:
            needed |= dropped
        else:
            step = 1
    return True
