"""dlmsat and its peers, each run on a case until it succeeds or has spent its evaluations."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import optimize

from dlmsat.common.arrays import Vector
from dlmsat.optimize import minimize
from scripts.benchmarks.nonlinear.suites import PRECISION, Case


class Finished(Exception):
    pass


class Referee:
    """Offers a case as plain Python functions, counts the points tried, and ends the run.

    The objective and the constraints at one point count once. Points are rounded to the grid.
    """

    def __init__(self, case: Case, most_evaluations: int) -> None:
        self.case, self.most_evaluations = case, most_evaluations
        self.lower, self.upper = case.domain.search_range()
        self.bounds = optimize.Bounds(self.lower, self.upper)
        self.gridded = np.flatnonzero(case.domain.steps)
        self.rounds = self.gridded.size > 0
        self.evaluations, self.succeeded = 0, False
        self.cached = lru_cache(maxsize=1024)(self.evaluate)

    def rounded(self, x: Vector) -> Vector:
        x, lower, steps = x.copy(), self.lower[self.gridded], self.case.domain.steps[self.gridded]
        x[self.gridded] = lower + steps * np.round((x[self.gridded] - lower) / steps)
        return x

    def evaluate(self, key: bytes) -> Vector:
        x, case = np.frombuffer(key), self.case
        values = case.values(x)
        self.evaluations += 1
        if values[0] <= case.target and np.abs(self.rounded(x) - x).max() < 1e-11:
            violations = [0, *np.abs(values[1 : 1 + case.equalities]), *values[1:]]
            self.succeeded = bool(np.max(violations) <= PRECISION)
        if self.succeeded or self.evaluations >= self.most_evaluations:
            raise Finished
        return values

    def values(self, x: Vector) -> Vector:
        return self.cached((self.rounded(x) if self.rounds else x).tobytes())

    def objective(self, x: Vector) -> float:
        return float(self.values(x)[0])

    def constraints(self, slack: float = 0) -> list[Any]:
        """In SciPy's form, with equalities widened by ``slack``."""
        middle, end = 1 + self.case.equalities, 1 + self.case.constraints
        equal = optimize.NonlinearConstraint(lambda x: self.values(x)[1:middle], -slack, slack)
        below = optimize.NonlinearConstraint(lambda x: self.values(x)[middle:], -np.inf, 0)
        return [equal] * (middle > 1) + [below] * (end > middle)


def dlmsat_auto(referee: Referee, seed: int) -> None:
    domain, referee.rounds = referee.case.domain, False
    minimize(
        referee.objective,
        optimize.Bounds(domain.lower, domain.upper),
        constraints=referee.constraints(),
        grid=domain.steps,
        seed=seed,
        max_evaluations=2 * referee.most_evaluations,
        options={"anytime": True},
    )


def multistart_slsqp(referee: Referee, seed: int) -> None:
    """On a grid, each descent ignores it and is rounded at the end."""
    random, referee.rounds = np.random.default_rng(seed), False
    while True:
        result = optimize.minimize(
            referee.objective,
            random.uniform(referee.lower, referee.upper),
            method="SLSQP",
            bounds=referee.bounds,
            constraints=referee.constraints(),
        )
        referee.values(referee.rounded(result.x))


def differential_evolution(referee: Referee, seed: int) -> None:
    random = np.random.default_rng(seed)
    while True:
        optimize.differential_evolution(
            referee.objective,
            referee.bounds,
            constraints=referee.constraints(PRECISION),
            seed=random,
            tol=1e-6,
            polish=False,
        )


def isres(referee: Referee, seed: int) -> None:
    import nlopt

    def rows(first: int) -> Callable[[Vector, Vector, Vector], None]:
        def fill(result: Vector, x: Vector, _: Vector) -> None:
            result[:] = referee.values(x)[first : first + len(result)]

        return fill

    case = referee.case
    nlopt.srand(seed)
    solver = nlopt.opt(nlopt.GN_ISRES, case.domain.size)
    solver.set_lower_bounds(referee.lower)
    solver.set_upper_bounds(referee.upper)
    solver.set_min_objective(lambda x, _: referee.objective(x))
    inequalities = case.constraints - case.equalities
    solver.add_equality_mconstraint(rows(1), [PRECISION] * case.equalities)
    solver.add_inequality_mconstraint(rows(1 + case.equalities), [0] * inequalities)
    solver.set_maxeval(2 * referee.most_evaluations)
    with suppress(nlopt.ForcedStop):
        solver.optimize(np.random.default_rng(seed).uniform(referee.lower, referee.upper))


WITH_FUNCTIONS = {
    "auto": dlmsat_auto,
    "SLSQP": multistart_slsqp,
    "DE": differential_evolution,
    "ISRES": isres,
}


def with_functions(name: str, case: Case, seed: int, most_evaluations: int) -> float:
    """The evaluations that a success took, or infinity."""
    referee = Referee(case, most_evaluations)
    with suppress(Finished):
        WITH_FUNCTIONS[name](referee, seed)
    return referee.evaluations if referee.succeeded else math.inf


def with_formulas(method: str, case: Case, seed: int, most_evaluations: int) -> float:
    """The method ``unbalanced`` is ``csa`` with its multipliers as published."""
    result = minimize(
        case.model,
        method="csa" if method == "unbalanced" else method,
        options={"balanced": False} if method == "unbalanced" else None,
        seed=seed,
        target=case.target,
        max_evaluations=most_evaluations,
    )
    return result.nfev if result.success and result.fun <= case.target else math.inf
