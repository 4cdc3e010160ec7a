"""``dlmsat.solve``."""

import os
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Any, SupportsIndex

from dlmsat._base import Budget, Stopped
from dlmsat.errors import InputWarning
from dlmsat.files import FilePath, require_writable
from dlmsat.sat._core import Formula
from dlmsat.sat.decide import decide
from dlmsat.sat.formats.reading import load
from dlmsat.sat.monitor import Monitor
from dlmsat.sat.result import Result
from dlmsat.sat.settings import Settings

if TYPE_CHECKING:
    from decimal import Decimal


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
    target: "float | Decimal | None" = None,
    callback: Callable[[Result], object] | None = None,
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
        target: For MAX-SAT, stop at a solution that costs at most this.
        callback: For MAX-SAT, called with a :class:`Result` for each better solution.
            If it returns True, the run ends.
        force: Go on with a file that has fewer clauses than its header says.
        proof: Where to write a DRAT proof if the formula is unsatisfiable.
        profile: Where to store a record of the search for ``dlmsat plot``.
        **parameters: Those of the papers' rules, such as ``step`` and ``tabu_length``.
            ``dlmsat --help`` lists them.

    Raises:
        InputError: The formula is malformed or too large.
        UsageError: An option is out of range. Both are kinds of ``ValueError``.
        KeyboardInterrupt: On Ctrl-C. Its attribute ``result`` has the best solution so far.

    >>> result = solve([[1, 2], [-1], [-2, 3]])
    >>> result.status, result.model
    ('SATISFIABLE', [-1, 2, 3])
    >>> result = solve([[1], [-1], [-1, 2], [1, -2], [-2]], maxsat=True)
    >>> result.status, result.cost, result.given_up
    ('OPTIMUM FOUND', 1, [0])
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
        target=target,
        callback=callback,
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
        name = f"{os.path.basename(source)}, " if isinstance(source, str | os.PathLike) else ""
        monitor.record(title=f"{name}algorithm {settings.algorithm}, seed {settings.seed}")
    try:
        with suppress(Stopped):
            answer(load(source, budget, maxsat=maxsat, force=force), settings, monitor, result)
    except KeyboardInterrupt as interrupt:
        vars(interrupt)["result"] = result
        if result.cost is not None:
            interrupt.add_note(f"This exception's `result` has a solution of cost {result.cost}.")
        raise
    finally:
        result.seconds = budget.elapsed
    if profile is not None and monitor.profile is not None:
        monitor.profile.save(profile)
    return result


def answer(formula: Formula, settings: Settings, monitor: Monitor, result: Result) -> None:
    monitor.say(
        f"formula: {formula.variables} variables, {len(formula)} clauses, "
        f"read in {monitor.budget.elapsed:.2f} s"
    )
    if formula.weighted:
        from dlmsat.sat.weighted.minimise import minimise

        minimise(formula, settings, monitor, result)
        return
    if settings.target is not None:
        warnings.warn("target has no effect on plain CNF", InputWarning, stacklevel=4)
    decide(formula, settings, monitor, result)
