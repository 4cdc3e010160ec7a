"""The Lagrangian local search of Wah and Wang: descend in x and ascend in the multipliers.

Section and figure numbers are those of "Efficient and Adaptive Lagrange-Multiplier Methods for
Nonlinear Continuous Global Optimization".
"""

import math
from collections.abc import Iterator

import numpy as np

from dlmsat.common.arrays import Vector
from dlmsat.optimize._core import EQUALITY, Flow, Run
from dlmsat.optimize.domain import NO_BOUND
from dlmsat.optimize.papers.novel.frame import Frame
from dlmsat.optimize.papers.novel.integration import integrate
from dlmsat.optimize.papers.novel.settings import Settings

WINDOW = 10  # iterations between two looks at the progress
LONGEST_INTERVAL = 1e20  # of an iteration, in the system's time
PRECISION = 1e-7

NEAR_BOUNDARY = 1e-4
SLOW_MOTION = 1e-4
SLOW_DECREASE = 0.1
DIVERGED = 1e10
LEAST_WEIGHT = 1e-6  # as a share of the first one
AT_REST = 1e-7
MOST_STALLS = 3  # windows in which LSODA gives up


class LagrangianSearch:
    """The trajectory from one starting point towards a saddle point (figure 5)."""

    def __init__(self, run: Run, frame: Frame, settings: Settings, start: Vector) -> None:
        domain = run.problem.domain
        lower, upper = np.maximum(domain.lower, -NO_BOUND), np.minimum(domain.upper, NO_BOUND)
        self.run, self.settings, self.start = run, settings, start
        self.frame = frame._replace(lower=lower, upper=upper)
        self.inequality = np.arange(run.problem.constraints) >= run.problem.equalities
        self.restart(settings.weight)
        self.converged = self.diverged = False
        self.stalls = 0

    def restart(self, weight: float) -> None:
        self.flow = Flow(self.run, self.frame, self.settings.treatment)
        self.state = self.frame.first_state(self.start)
        self.interval = 1.0
        self.set_weight(weight)

    def set_weight(self, weight: float) -> None:
        self.weight = weight
        self.flow.factors[0] = weight * self.frame.factors[0]
        self.earlier_violation = math.inf  # windows under different weights cannot be compared

    @property
    def constraints(self) -> Vector:
        """Each h and g in the frame's units."""
        return self.flow.values[1:] * self.flow.factors[1:]

    @property
    def violation(self) -> float:
        """The largest one, with a converted inequality counted as the equality that it now is."""
        constraints = self.constraints
        sizes = np.where(self.flow.treatments == EQUALITY, np.abs(constraints), constraints)
        return float(sizes.max(initial=0))

    @property
    def multipliers(self) -> Vector:
        """Those of f + multipliers · (h, g), in the problem's own units."""
        return np.asarray(self.flow.pushes * self.flow.factors[1:] / self.flow.factors[0])

    def iterations(self) -> Iterator[Vector]:
        """Run the search, and give f, each h and each g after each iteration."""
        for _ in range(math.ceil(self.settings.iterations / WINDOW)):
            times = self.interval * np.arange(WINDOW + 1, dtype=float)
            states = integrate(
                lambda state, _: self.flow.rates(state), self.state, times, PRECISION
            )
            violations = []
            for self.state in states[1:] if len(states) > 1 else states:
                self.flow.rates(self.state)
                violations.append(self.violation)
                yield self.flow.values.copy()
            if self.flow.values[0] == math.inf or not self.review(states, violations):
                return

    def review(self, states: Vector, violations: list[float]) -> bool:
        """Adjust the search at the end of a window. Returns whether it should go on."""
        if max(violations) > DIVERGED:
            self.diverged = not self.may_lower_weight()
            if not self.diverged:
                self.restart(self.weight / 10)
            return not self.diverged
        stalled = len(states) <= WINDOW
        if self.settings.conversion and self.convert(states, stalled):
            return True
        if stalled:
            self.stalls += 1
            self.interval = 1.0
            return self.stalls < MOST_STALLS
        speed = np.ptp(states, axis=0).max() / (WINDOW * self.interval)
        if speed <= AT_REST * self.weight:
            self.converged = self.run.problem.violation(self.flow.values) <= self.run.tolerance
            return False
        self.adapt(float(np.mean(violations)))
        return True

    def may_lower_weight(self) -> bool:
        return self.settings.adaptive and self.weight > LEAST_WEIGHT * self.settings.weight

    def adapt(self, mean_violation: float) -> None:
        """Halve the objective's weight when the violation hardly falls (section 3.1).

        Once there is next to none, what is left is a slow slide along the boundary. LSODA takes
        that in long steps, so the iterations are made longer.
        """
        settled = mean_violation < NEAR_BOUNDARY
        slow = mean_violation > (1 - SLOW_DECREASE) * self.earlier_violation
        self.interval = min(2 * self.interval, LONGEST_INTERVAL) if settled else 1.0
        self.earlier_violation = math.inf if settled else mean_violation
        if slow and not settled and self.may_lower_weight():
            self.set_weight(self.weight / 2)

    def convert(self, states: Vector, stalled: bool) -> bool:
        """Make equalities of the inequalities that the search is creeping up to (section 2.4).

        The new multiplier keeps the push on x as it was (eq. 24). An inequality is given back
        when its equality begins to pull outwards. Returns whether anything changed.
        """
        flow, variables = self.flow, self.run.problem.variables
        multipliers, constraints = self.state[variables:], self.constraints
        converted = self.inequality & (flow.treatments == EQUALITY)
        mistaken = converted & (flow.pushes < -AT_REST * self.weight)
        flow.treatments[mistaken], multipliers[mistaken] = self.settings.treatment, 0
        motion = np.abs(np.diff(states[:, :variables], axis=0)).max(initial=0) / self.interval
        slow = stalled or motion < SLOW_MOTION * np.abs(self.state[:variables]).max(initial=1)
        near = (
            self.inequality & ~converted & (constraints > 0) & (constraints < NEAR_BOUNDARY) & slow
        )
        flow.treatments[near] = EQUALITY
        multipliers[near] = flow.pushes[near] - 2 * constraints[near]
        return bool(near.any() or mistaken.any())
