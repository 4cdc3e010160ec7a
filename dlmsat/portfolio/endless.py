"""Telling the user of a run that has no limit, and that no engine can be expected to end."""

import warnings
from math import inf

from dlmsat._core import is_plain
from dlmsat.engines.backends.encoding import fits
from dlmsat.engines.branching import FEW_VARIABLES
from dlmsat.model.costs import level_of_user
from dlmsat.task.task import Task


def cause_in(task: Task) -> str | None:
    settings, formula = task.settings, task.formula
    if not settings.partnered:
        claim = "a solution optimal" if formula.weighted else "a formula unsatisfiable"
        return f"algorithm {settings.algorithm} can seldom prove {claim}"
    if task.view or is_plain(formula):
        formula = (task.view or task).formula
        if settings.algorithm == "auto" and formula.variables > FEW_VARIABLES and not fits(formula):
            return "the linear constraints are too large to encode, so a proof is unlikely"
        return None
    from dlmsat.engines.backends.verdicts import is_well_scaled

    matrix, cost, advice = task.matrix, task.incumbent.cost, task.hints.advice
    whole, bounds = matrix.program.whole, matrix.implied_bounds((), cost) or ()
    if not whole.any() or (whole.all() and all(abs(bound).max() < inf for bound in bounds)):
        return None  # it ends with HiGHS, or will have a clause view
    if settings.exact:
        return "an exact proof is unlikely with real or unbounded variables"
    program, _ = matrix.unconditional((), cost)
    is_sound = is_well_scaled(program, matrix.is_switch, task.incumbent.exact_unit)
    if not is_sound or (advice and not advice.runs):
        return "HiGHS cannot be trusted with these numbers, so a proof is unlikely"
    return None


def warn_if_endless(task: Task) -> None:
    settings = task.settings
    if settings.seconds_if_endless is not None and cause_in(task):
        task.budget.end_at(settings.seconds_if_endless)
    elif settings.target is None and settings.callback is None and (cause := cause_in(task)):
        task.limits.is_told = True
        message = f"there is no limit, and {cause}; the run may go on until it is interrupted"
        if task.formula.weighted or settings.partnered:
            warnings.warn(message, RuntimeWarning, stacklevel=level_of_user())
        else:  # a model would end it
            task.monitor.say(message)
