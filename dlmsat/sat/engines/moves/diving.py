"""Fixing variables by rounding the relaxation, which is solved anew after each step.

On covers this is like the column fixing of Caprara, Fischetti and Toth (1999).
"""

import numpy as np

from dlmsat._base import Budget
from dlmsat.sat._core import Formula, Restriction, Saddle, Tree
from dlmsat.sat.hints import Guide
from dlmsat.sat.task import Task

FREE = 2
RELAXING, SETTING_UP, BACKTRACKING = 1000, 100, 20  # the work of a step, for each literal
MOST_STEPS = 40
ROUNDED = 0.1  # a step makes this part of the sum of the fractional values true,
LEFT = 0.75  # and then fixes the dearest variables until this part is free
NEARLY_WHOLE = 0.02
NOISE = 0.1


def dived(
    task: Task, guide: Guide, size: int, cost: int, random: np.random.Generator
) -> tuple[bytes | None, int]:
    """A partial assignment that leaves about ``size`` variables free, and the work.

    The first is None once the relaxation shows that no model below it is cheaper than ``cost``.
    """
    formula, work = task.formula, 0
    values = np.r_[0, np.full(formula.variables, FREE)].astype(np.uint8)
    for _ in range(MOST_STEPS):
        work += SETTING_UP * formula.literals
        if (step := next_step(formula, guide, random)) is None:
            return None, work
        values[values == FREE] = np.frombuffer(step, np.uint8)[1:]
        formula = Restriction(formula, step).formula
        if formula.variables <= size or task.over:
            break
        saddle = Saddle(formula)
        bound = saddle.run(task.budget, RELAXING * formula.literals)
        guide, work = Guide(*saddle.solution()), work + saddle.work
        if bound > formula.total_weight or bound >= cost:
            return None, work
    return values.tobytes(), work


def next_step(formula: Formula, guide: Guide, random: np.random.Generator) -> bytes | None:
    point, reduced = (np.frombuffer(part, np.float32) for part in guide[:2])
    is_low, is_high = point <= NEARLY_WHOLE, point >= 1 - NEARLY_WHOLE
    count = np.count_nonzero(is_high) + 1 + int(ROUNDED * point[~(is_low | is_high)].sum())
    above, low = np.flatnonzero(~is_low), np.flatnonzero(is_low)
    highest = above[np.argsort(-point[above] * random.lognormal(0, NOISE, len(above)))[:count]]
    literals = np.r_[2 * (highest + 1), 2 * (low[np.argsort(-reduced[low], kind="stable")] + 1) + 1]
    left, work = int(LEFT * formula.variables), BACKTRACKING * formula.literals
    return Tree(formula, Budget()).dive(literals.astype(np.uint32), left, work)
