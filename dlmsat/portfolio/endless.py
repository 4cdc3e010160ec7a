"""Telling the user of a run that has no limit, and that no engine can be expected to end."""

import warnings

from dlmsat._core import is_plain
from dlmsat.engines.backends.encoding import fits
from dlmsat.engines.branching import FEW_VARIABLES
from dlmsat.model.costs import level_of_user
from dlmsat.task.task import Task


def warn_if_endless(task: Task) -> None:
    settings, formula = task.settings, task.formula
    if settings.target is not None or settings.callback is not None:
        return
    if not settings.partnered:
        claim = "a solution optimal" if formula.weighted else "a formula unsatisfiable"
        cause = f"algorithm {settings.algorithm} can seldom prove {claim}"
    elif not is_plain(formula):
        return
    elif settings.algorithm == "auto" and formula.variables > FEW_VARIABLES and not fits(formula):
        cause = "the linear constraints are too large to encode, so a proof is unlikely"
    else:
        return
    message = f"there is no limit, and {cause}; the run may go on until it is interrupted"
    if formula.weighted or settings.partnered:
        warnings.warn(message, RuntimeWarning, stacklevel=level_of_user())
    else:  # a model would end it
        task.monitor.say(message)
