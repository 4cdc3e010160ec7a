"""``dlmsat.solve``."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, SupportsIndex

from dlmsat._base import Budget, Stopped
from dlmsat.files import FilePath, require_writable
from dlmsat.sat.decide import decide
from dlmsat.sat.monitor import Monitor
from dlmsat.sat.reading import load
from dlmsat.sat.result import Result
from dlmsat.sat.settings import Settings


def solve(
    source: Any,
    *,
    algorithm: str = "auto",
    seed: int = 0,
    time_limit: float | None = None,
    threads: int = 1,
    max_flips: int | None = None,
    max_iterations: int | None = None,
    simplify: bool = True,
    start: str | Iterable[SupportsIndex] | None = None,
    maxsat: bool = False,
    force: bool = False,
    proof: FilePath | None = None,
    profile: FilePath | None = None,
    **parameters: Any,
) -> Result:
    """Solve a formula, as the ``dlmsat`` command does.

    Args:
        source: A path, an open binary file, an iterable of clauses of integers, a two-dimensional
            integer array, a PySAT ``CNF`` or ``WCNF``, or what :func:`dlmsat.read` returned.
        algorithm: ``"auto"`` takes turns with a complete solver and so always answers. ``"dlm"``
            is the self-tuning local search alone. ``"a1"``, ``"a2"``, ``"a3"`` and ``"greedy"`` are
            the papers' rules, on the formula as given.
        seed: On one thread, equal seeds give equal runs.
        time_limit: Seconds of wall clock, reading included.
        threads: Searches that run at once. The first answer stops the rest.
        max_flips: Give up after this many flips.
        max_iterations: Give up after this many flips and multiplier updates.
        simplify: Whether ``"auto"`` and ``"dlm"`` simplify the formula first.
        start: ``"random"``, ``"origin"``, or literals to make true, other variables being false.
        maxsat: Read plain CNF as MAX-SAT in which every clause is soft with weight 1.
        force: Go on with a file that has fewer clauses than its header says.
        proof: Where to write a DRAT proof if the formula is unsatisfiable.
        profile: Where to store a record of the search for ``dlmsat plot``.
        **parameters: Those of the papers' rules, such as ``step`` and ``tabu_length``.
            ``dlmsat --help`` lists them.

    Raises:
        InputError: The formula is malformed or too large.
        UsageError: An option is out of range. Both are kinds of ``ValueError``.

    >>> result = solve([[1, 2], [-1], [-2, 3]])
    >>> result.status, result.model
    ('SATISFIABLE', [-1, 2, 3])
    """
    settings = Settings(
        algorithm=algorithm,
        seed=seed,
        threads=threads,
        max_flips=max_flips,
        max_iterations=max_iterations,
        simplify=simplify,
        start=start,
        proof=proof,
        **parameters,
    )
    return run(source, settings, Budget(time_limit), maxsat=maxsat, force=force, profile=profile)


def run(
    source: Any,
    settings: Settings,
    budget: Budget,
    *,
    maxsat: bool = False,
    force: bool = False,
    profile: FilePath | None = None,
    say: Callable[[str], None] | None = None,
) -> Result:
    """Read and solve within a budget that the caller may stop. ``say`` gets remarks."""
    for path in (settings.proof, profile):
        if path is not None:
            require_writable(path, source)
    result = Result(settings.seed)
    monitor = Monitor(budget, say)
    if profile is not None:
        monitor.record(title=f"algorithm {settings.algorithm}, seed {settings.seed}")
    with suppress(Stopped):
        formula = load(source, budget, maxsat=maxsat, force=force)
        monitor.say(
            f"formula: {formula.variables} variables, {len(formula)} clauses, "
            f"read in {budget.elapsed:.2f} s"
        )
        decide(formula, settings, monitor, result)
    result.seconds = budget.elapsed
    if profile is not None and monitor.profile is not None:
        monitor.profile.save(profile)
    return result
