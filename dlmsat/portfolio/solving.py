"""``dlmsat.solve``."""

import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from io import FileIO
from typing import TYPE_CHECKING, Any

from dlmsat._core import Formula, literals_in
from dlmsat.common._base import Budget, Stopped
from dlmsat.common.errors import ClusterError, InputError, UsageError
from dlmsat.common.files import Draft, FilePath, require_writable
from dlmsat.engines.bases.engine import EngineError
from dlmsat.formats.reading import load
from dlmsat.model.lowering import Lowering, assuming
from dlmsat.model.result import UNSATISFIABLE, Result
from dlmsat.portfolio.incremental import Incremental
from dlmsat.task.monitor import Monitor, new_profile
from dlmsat.task.settings import Settings, listed_keys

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
    start: str | Iterable[Hashable] | Result | None = None,
    maxsat: bool = False,
    target: "float | Decimal | None" = None,
    callback: Callable[[Result], object] | None = None,
    force: bool = False,
    proof: FilePath | None = None,
    profile: FilePath | None = None,
    scheduler: Any = None,
    exact: bool = False,
    gap: float | None = None,
    assumptions: Iterable[Hashable] = (),
    **parameters: Any,
) -> Result:
    """Solve a formula, as the ``dlmsat`` command does.

    Args:
        source: A path, an open binary file, an iterable of clauses of integers, a two-dimensional
            integer array, a PySAT ``CNF``, ``WCNF``, ``CNFPlus`` or ``WCNFPlus``, or a
            :class:`Formula`.
        algorithm: ``"auto"`` takes turns with a complete solver and so always answers. ``"dlm"``
            is the self-tuning local search alone. ``"a1"``, ``"a2"``, ``"a3"`` and ``"greedy"`` are
            the papers' rules, on the formula as given.
        seed: On one thread, equal seeds give equal runs.
        time_limit: Seconds of wall clock, reading included.
        threads: How many cores to use. 0 is every core that the process may use.
        max_flips: Give up after this many flips.
        max_iterations: Give up after this many flips and multiplier updates.
        simplify: Whether ``"auto"`` and ``"dlm"`` simplify the formula first.
        start: ``"random"``, ``"origin"``, an earlier :class:`Result`, a mapping from names or
            variables to values, or a list of literals, names and words such as ``"-a"`` and
            ``"n=3"``. Other variables are false, or as near 0 as they can be.
        maxsat: Read plain CNF as MAX-SAT in which every clause is soft with weight 1.
        target: For MAX-SAT, stop at a solution that costs at most this.
        callback: For MAX-SAT, called with a :class:`Result` for each better solution.
            If it returns True, the run ends.
        force: Go on with a file that has fewer clauses than its header says.
        proof: Where to write a DRAT proof if the formula is unsatisfiable.
        profile: Where to store a record of the search for ``dlmsat plot``.
        scheduler: The address of a dask.distributed scheduler, or a ``distributed.Client``.
            Local search then runs on every thread of its workers.
        exact: Never end on a verdict that HiGHS has reached in floating point.
        gap: For MAX-SAT, stop once the bound proves that the cost is off by at most this part of
            itself. 0.01 is one per cent.
        assumptions: Literals or names that must be true in this run. If that is impossible, the
            result's ``core`` has some that clash.
        **parameters: Those of the papers' rules, such as ``step`` and ``tabu_length``.
            ``dlmsat --help`` lists them.

    Raises:
        InputError: The formula is malformed or too large, or the cluster cannot be used. In the
            second case it has the attribute ``result``.
        UsageError: An option is out of range. Both are kinds of ``ValueError``.
        KeyboardInterrupt: On Ctrl-C. Its attribute ``result`` has the best solution so far.
        RuntimeError: The only engine that could end the run was lost twice. It has ``result`` too.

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
        scheduler=scheduler,
        exact=exact,
        gap=gap,
        **parameters,
    )
    return run(
        source,
        settings,
        Budget(time_limit),
        maxsat=maxsat,
        force=force,
        profile=profile,
        assumptions=listed_keys("assumptions", assumptions),
    )


def run(
    source: Any,
    settings: Settings,
    budget: Budget,
    *,
    maxsat: bool = False,
    force: bool = False,
    profile: FilePath | None = None,
    monitor: Monitor | None = None,
    assumptions: Sequence[Hashable] = (),
    lines: bool = False,
) -> Result:
    """Read and solve within a budget that the caller may stop."""
    for path in (settings.proof, profile):
        if path is not None:
            require_writable(path, source)
    monitor, solver = monitor or Monitor(), None
    if profile is not None:
        if settings.scheduler is not None:
            raise UsageError("a profile records a search on this machine, not one on a cluster")
        name = f"{os.path.basename(source)}, " if isinstance(source, str | os.PathLike) else ""
        monitor.profile = new_profile(f"{name}algorithm {settings.algorithm}, seed {settings.seed}")
    settings.once = True

    def outcome() -> Result:
        result = solver.result() if solver else Result(settings.seed)
        result.seconds = budget.elapsed
        return result

    try:
        if assumptions and settings.proof is not None:
            raise UsageError("a DRAT proof cannot be written under assumptions")
        given = load(source, budget, maxsat=maxsat, force=force, lines=lines)
        assumed = literals_in(given, assumptions)
        lowering = for_engines(given, assumed, budget)
        settings.require_fit(lowering.formula)
        monitor.introduce(given, budget)
        solver = Incremental(lowering.formula, settings, monitor)
        if settings.start is not None:
            from dlmsat.formats.start import start_values

            solver.task.start = lowering.completed(start_values(settings.start, given))
        with proving(solver, budget):
            solver.solve(budget, start=(solver.task.start, "start") if solver.task.start else None)
    except Stopped:
        pass
    except (KeyboardInterrupt, EngineError, ClusterError) as error:
        result = vars(error)["result"] = outcome()
        if result.cost is not None:
            error.add_note(f"This exception's `result` has a solution of cost {result.cost}.")
        raise
    finally:
        if solver:
            solver.reset()
    if profile is not None and monitor.profile is not None:
        monitor.profile.save(profile)
    result = outcome()
    if result.status == UNSATISFIABLE:
        result.core = []
        if assumptions:
            from dlmsat.portfolio.clashes.cores import core_of, keys_of

            result.core = keys_of(core_of(given, assumed, settings, budget), assumed, assumptions)
    return result


def for_engines(formula: Formula, assumptions: Sequence[int], budget: Budget) -> Lowering:
    """The lowering of the formula, or of a copy that includes the assumptions."""
    if abs(beyond := max(assumptions, key=abs, default=0)) > formula.variables:
        raise InputError(f"the assumption {beyond} is beyond the formula's variables")
    return Lowering(assuming(formula, assumptions) if assumptions else formula, budget)


@contextmanager
def proving(solver: Incremental, budget: Budget) -> Iterator[None]:
    """Have the engines write a proof if one is wanted, and keep it after a refutation."""
    task = solver.task
    if task.settings.proof is None:
        yield
        return
    from tempfile import TemporaryDirectory

    from dlmsat.formats.proof import Proof

    with ExitStack() as stack:
        draft = stack.enter_context(Draft(task.settings.proof))
        numbering = solver.catch_up(budget)
        path = draft.path
        if numbering.compact:
            path = os.path.join(stack.enter_context(TemporaryDirectory()), "proof")
        file = stack.enter_context(FileIO(path, "w+"))  # python-sat wants to read it too
        proof = task.proof = Proof(file)
        yield
        solver.reset()
        if task.incumbent.refuted:
            if numbering.compact:
                proof.copy_renamed(draft.path, numbering.outward)
            file.close()
            draft.keep()
