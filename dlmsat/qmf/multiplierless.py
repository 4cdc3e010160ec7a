"""The multiplierless design by the discrete Lagrangian method (Shang, section 6.7)."""

from collections.abc import Iterator

import numpy as np

from dlmsat.optimize import _core as optimize
from dlmsat.optimize.domain import Domain
from dlmsat.optimize.solving import solve
from dlmsat.qmf._core import BankKernel
from dlmsat.qmf.digits import Words
from dlmsat.qmf.fixing import Diver
from dlmsat.qmf.problem import Candidate, Problem, best_of
from dlmsat.qmf.response import Reals

SCALE_FACTORS = np.arange(5000, 10_000) / 10_000
SCALE_BATCHES = 50  # the first is measured even if no time is left, so that there is a design
VIOLATION_WEIGHTS = np.array([1, 1, 1, 1, 100])  # the transition's bound is the hardest to meet
UPDATE_PERIOD = 3  # taps visited between two rises of the multipliers
REACH = 128  # allowed values on each side of a tap's start
GAIN_STEPS = 1024  # on each side of the start's gain, which together span one passband ripple
PROBES_ALONE, PROBES_AFTER_DIVE = 2000, 400  # for each tap
CLOSE_ENOUGH = 1e-3  # to the E_r of the real optimum, which no rounding of it is likely to beat


def published_designs(
    problem: Problem, words: Words, optimum: Candidate, tries: int, random: np.random.Generator
) -> Iterator[Candidate]:
    """DLM from Booth's recoding at each of the best scale factors."""
    for start in booth_starts(problem, words, optimum.half, tries):
        yield start
        yield climb(problem, words, start, PROBES_ALONE, random)


def dived_designs(
    problem: Problem, words: Words, optimum: Candidate, tries: int, random: np.random.Generator
) -> Iterator[Candidate]:
    """DLM from the best filter of each dive. Every third returns to the best scale factor."""
    best = next(booth_starts(problem, words, optimum.half, 1))
    yield best
    diver = Diver(problem, words, optimum.half, random)
    for attempt in range(1, tries + 1):
        found = []
        for candidate in diver.dive(None if attempt % 3 else best.integers):
            found.append(candidate)
            yield candidate
        found.append(climb(problem, words, best_of(found), PROBES_AFTER_DIVE, random))
        yield found[-1]
        best = best_of([best, *found])
        if best.feasible and best.merit < optimum.merit * (1 - CLOSE_ENOUGH):
            return


def booth_starts(problem: Problem, words: Words, half: Reals, count: int) -> Iterator[Candidate]:
    """The truncations of ``half`` at the scale factors that violate least (figure 6.13)."""
    scales = SCALE_FACTORS[:, None] * 2 ** (words.length - 1) / np.abs(half).max()
    integers = words.truncate(scales * half)
    halves = integers / scales
    violations: list[float] = []
    for batch in np.array_split(halves, SCALE_BATCHES):
        violations.extend(np.maximum(problem.shares(batch)[:, 1:] - 1, 0) @ VIOLATION_WEIGHTS)
        if problem.budget.ended:
            break
    for row in np.argsort(violations, kind="stable")[:count]:
        yield problem.candidate(halves[row], "booth", integers[row])


def climb(
    problem: Problem, words: Words, start: Candidate, probes: int, random: np.random.Generator
) -> Candidate:
    """Figure 6.12, on the taps and the gain. Returns ``start`` unless it finds a better design."""
    assert start.integers is not None
    problem.check_budget()
    ripple = min(problem.limits[3], 0.5)
    norms = np.linalg.norm(start.half) * (1 + ripple * np.linspace(-0.5, 0.5, 2 * GAIN_STEPS + 1))
    grid = [*words.neighbours(start.integers, REACH), norms]
    bounds = [(values[0], values[-1]) for values in grid]
    origin = np.append(start.integers, norms[GAIN_STEPS])
    domain = Domain(bounds, origin, grid=grid)
    owner = BankKernel(problem.meter, problem.limits)
    result = solve(
        optimize.Problem(optimize.Kernel.from_capsule(owner.capsule(), owner), domain),
        problem.budget,
        method="dlm",
        seed=int(random.integers(2**63)),
        tolerance=0,
        options={"period": UPDATE_PERIOD, "restart": False, "probes": probes * problem.count},
    )
    integers, norm = result.x[:-1], result.x[-1]
    if not np.isfinite(norm) or np.array_equal(result.x, origin):
        return start
    half = integers / (np.linalg.norm(integers) / norm)
    return best_of([start, problem.candidate(half, "dlm", integers.astype(np.int64))])
