"""MAX-SAT with the interface of PySAT's ``RC2``, and an answer whenever it is stopped."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cache, partial
from threading import RLock
from typing import TYPE_CHECKING, Any, NoReturn, Self, SupportsFloat
from weakref import WeakValueDictionary

from dlmsat._core import (
    Formula,
    bits_in,
    column_of,
    has_columns,
    is_plain,
    literal_named,
    literals_in,
    make_soft,
    model_of,
    numbers_in,
    values_from,
    variable_in,
    visible,
    weighted_terms,
    with_same_variables,
)
from dlmsat.common._base import Budget
from dlmsat.common.errors import InputError, Unsupported, UsageError
from dlmsat.formats.conversion import is_atmost
from dlmsat.formats.reading import load
from dlmsat.model.blocking import Blocker, block_values
from dlmsat.model.lowering import Lowering, assuming
from dlmsat.model.result import Result, require_listable, unmistakable
from dlmsat.portfolio.incremental import Incremental
from dlmsat.task.settings import Settings, listed_keys

if TYPE_CHECKING:
    from decimal import Decimal

__all__ = ["RC2", "MaxSAT", "RC2Stratified"]

MOST_IDLE_WORKERS = 8  # in all; each is a process and five descriptors
IDLE: "WeakValueDictionary[int, MaxSAT]" = WeakValueDictionary()  # in the order of their last calls


def weighted_copy(source: Any) -> Formula:
    """Bare clauses become soft. Those of a ``Formula``, or beside linear constraints, stay hard."""
    loaded = load(source, Budget())
    if loaded is source or loaded.rows or not is_plain(loaded):
        return Formula(loaded, weighted=True)
    make_soft(loaded)
    return loaded


@cache
def attributes_of_rc2() -> set[str]:
    from pysat.examples import rc2
    from pysat.formula import WCNF

    with rc2.RC2Stratified(WCNF(from_string="p wcnf 1 2 3\n1 1 0\n1 -1 0")) as solver:
        solver.compute()
        return set(dir(solver))


class MaxSAT:
    """An exact MAX-SAT solver that keeps its best model when it is stopped early.

    :meth:`add_clause` and :meth:`compute` wait while another thread is computing.

    Args:
        formula: A PySAT ``WCNF`` or ``WCNFPlus``, or anything else that :func:`dlmsat.solve`
            takes. Plain clauses are all soft, with weight 1, unless they come in a
            :class:`dlmsat.Formula` or beside linear constraints. It is copied, and never changed.
            Its names may stand for literals in every method.
        solver, adapt, exhaust, incr, minz, process, trim, verbose, blo, nohard: RC2's options,
            accepted so that its callers run unchanged. They have no effect.
        seed: On one thread, equal seeds give equal runs.
        time_limit: Seconds for each :meth:`compute`.
        threads: Searches that run at once.
        scheduler: A cluster for the local search, as in :func:`dlmsat.solve`.
        exact: Never end on a verdict that HiGHS has reached in floating point.
        gap: End each call once its cost is proved to be off by at most this part of itself.

    Attributes:
        model: The best model of the last :meth:`compute`, or None if it found none. It covers the
            variables of ``formula`` and those that later clauses have named.
        cost: Its cost. It is 0 at first, and keeps its value when no model is found.
        proved: Whether the model is optimal or, if there is none, the hard clauses have none.
        exact: False if that rests on floating point, as in :class:`dlmsat.Result`.
        core: If the last call had no model, some of its assumptions that clash. Otherwise None.
        engine: What found the model, as in :class:`dlmsat.Result`.
        interrupted: Whether the last :meth:`compute` was stopped before its proof.

    >>> with MaxSAT() as solver:
    ...     solver.add_clause([-1, -2])
    ...     solver.add_clause([1], weight=3)
    ...     solver.add_clause([2], weight=5)
    ...     solver.compute(), solver.cost, solver.proved
    ([-1, 2], 3, True)
    """

    def __init__(
        self,
        formula: Any = (),
        solver: str = "g3",
        adapt: bool = False,
        exhaust: bool = False,
        incr: bool = False,
        minz: bool = False,
        process: int = 0,
        trim: int = 0,
        verbose: int = 0,
        *,
        blo: str = "div",
        nohard: bool = False,
        seed: int = 0,
        time_limit: float | None = None,
        threads: int = 1,
        scheduler: Any = None,
        exact: bool = False,
        gap: float | None = None,
    ) -> None:
        self.solver, self.adapt, self.exhaust, self.minz = solver, adapt, exhaust, minz
        self.process, self.trim, self.verbose = process, trim, verbose
        self.model: list[int] | None = None
        self.cost: int | Decimal = 0
        self.engine: str | None = None
        self.exact = True
        self.core: list[Any] | None = None
        self.proved = self.interrupted = self.expect_interrupt = self._stop_is_due = False
        options = {"seed": seed, "threads": threads, "scheduler": scheduler, "exact": exact}
        self._new_settings = partial(Settings, gap=gap, **options)
        settings = self._new_settings()
        self._time_limit, self._budget, self._seconds = time_limit, Budget(time_limit), 0.0
        given = weighted_copy(formula)
        require_listable(given)
        self._named = with_same_variables(given)  # for reading the caller's literals
        self._named.names, given.names = given.names, None
        self._formula: Formula | None = given
        self._session = Incremental(given, settings) if is_plain(given) else None
        self._result: Result | None = None
        self._blocker = Blocker()
        # The caller's later variables get the next free numbers, as do those that blocking needs.
        self._later: dict[int, int] = {}
        self._best: tuple[bytes, str] | None = None
        self._lock = RLock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    def delete(self) -> None:
        """Free the formula and end the workers. ``model`` and ``cost`` remain."""
        self._formula = self._session = None

    def value(self, variable: Hashable) -> Any:
        """That of a name, a literal, or an integer or real variable of ``formula`` in ``model``."""
        if self.model is None or self._result is None:
            raise UsageError("there is no model")
        return self._result.value(variable_in(self._named, variable))

    def get_core(self) -> list[Any] | None:
        """The attribute ``core``, as PySAT's solvers give it."""
        return self.core

    def add_clause(self, clause: Any, weight: SupportsFloat | None = None) -> None:
        """Add a hard clause, or with a weight a soft one.

        As with RC2, ``[literals, bound]`` in place of a hard clause is an at-most constraint.
        """
        with self._lock:
            if weight is None and is_atmost(clause) and not self._is_name(clause[0]):
                self.add_atmost(*clause)
            else:
                literals = literals_in(self._named, clause)
                self._add(literals, lambda formula, own: formula.add_clause(own, weight))

    def add_atmost(self, lits: Iterable[Hashable], k: Any, weights: Any = None) -> None:
        """Have at most ``k`` of the literals true, or true ones of at most that weight."""
        terms = weighted_terms(self._named, lits, weights)
        weights = [weight for weight, _ in terms]
        with self._lock:
            self._add(
                literals_in(Formula(), (literal for _, literal in terms)),
                lambda formula, literals: formula.add_atmost(literals, k, weights),
            )

    def compute(
        self, expect_interrupt: bool = False, *, assumptions: Iterable[Hashable] = ()
    ) -> list[int] | None:
        """An optimal model, or None if the hard clauses are unsatisfiable.

        At the time limit or after :meth:`interrupt` it gives the best model so far, if any, and
        ``proved`` is False. Ctrl-C raises ``KeyboardInterrupt`` and leaves that model in ``model``.
        ``expect_interrupt`` is not needed.

        ``assumptions`` are literals that must be true in this call. Such a call starts afresh, and
        later calls learn nothing from it.
        """
        with self._lock:
            if keys := listed_keys("assumptions", assumptions):
                return self._compute_assuming(keys)
            self.expect_interrupt = expect_interrupt
            if is_plain(formula := self._live()) and self._session:
                return self._compute(self._session)
            return self._compute_once(formula)

    def enumerate(self, block: int = 0, expect_interrupt: bool = False) -> Iterator[list[int]]:
        """Models from the cheapest up. It ends early after one that is not ``proved``.

        Models differ in their literals or integers; :meth:`value` gives those of each. Real
        variables take their best values.

        Each model rules out, for good: itself if ``block`` is 0; all that satisfy the soft clauses
        that it satisfies if 1; all that give up the soft clauses that it gives up if -1.
        """
        if block not in (-1, 0, 1):
            raise UsageError(f"block must be -1, 0 or 1, not {block!r}")
        while (model := self.compute(expect_interrupt)) is not None:
            if block:
                assert self._best is not None
                self._blocker.block(self._live(), self._best[0], satisfied=block == 1)
            else:
                self._block_last()
            yield model
            if not self.proved:
                return

    def interrupt(self) -> None:
        """End the running :meth:`compute`, or else the next. Safe from any thread."""
        self._stop_is_due = self.interrupted = True
        self._budget.stop()

    def clear_interrupt(self) -> None:
        """Withdraw an interrupt that no :meth:`compute` has met."""
        self._stop_is_due = False

    def oracle_time(self) -> float:
        """The seconds of wall clock in all calls of :meth:`compute`."""
        return self._seconds

    def __getattr__(self, name: str) -> NoReturn:
        if not name.startswith("_") and name in attributes_of_rc2():
            raise Unsupported(f"{name} is a part of RC2's inside, which dlmsat lacks")
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def _live(self) -> Formula:
        if self._formula is None:
            raise UsageError("the solver has been deleted")
        return self._formula

    def _block_last(self) -> None:
        assert self._best is not None
        numbers = numbers_in(formula := self._live(), self._best[0])
        variables = [*range(1, self._named.variables + 1), *self._later.values()]
        block_values(formula, {x: numbers[x] for x in variables if type(numbers[x]) is int})

    def _is_name(self, key: object) -> bool:
        return literal_named(key, self._named.names, self._named.variables) is not None

    def _add(self, literals: list[int], add: Callable[[Formula, list[int]], None]) -> None:
        """Have ``add`` put a constraint on these literals, as the formula numbers them."""
        formula, first = self._live(), self._named.variables
        named: dict[int, int] = {}
        for place, literal in enumerate(literals):
            if (variable := abs(literal)) > first:
                fresh = formula.variables + len(named) + 1
                number = self._later.get(variable) or named.setdefault(variable, fresh)
                literals[place] = number if literal > 0 else -number
        add(formula, literals)
        formula.declare(max(named.values(), default=0))
        self._later |= named

    def _compute_assuming(self, keys: list[Any]) -> list[int] | None:
        from dlmsat.portfolio.clashes.cores import core_of, keys_of

        own: list[int] = []
        self._add(literals_in(self._named, keys), lambda formula, literals: own.extend(literals))
        self._compute_once(assuming(self._live(), own))
        if self.core is not None:
            core = core_of(self._live(), own, self._new_settings(), self._budget)
            self.core = keys_of(core, own, keys)
        return self.model

    def _compute_once(self, formula: Formula) -> list[int] | None:
        """A formula that needs lowering or a view is solved afresh each time."""
        settings, lowering = self._new_settings(), Lowering(formula, Budget())
        settings.once = True
        session = Incremental(lowering.formula, settings)
        try:
            return self._compute(session, lowering)
        finally:
            session.reset()

    def _compute(self, session: Incremental, lowering: Lowering | None = None) -> list[int] | None:
        budget = self._budget = Budget(self._time_limit)
        if self._stop_is_due:
            budget.stop()
        call = session.task.call
        IDLE.pop(id(self), None)
        try:
            start = self._best
            if start and lowering:
                values = values_from(lowering.given, numbers_in(lowering.given, start[0]))
                start = lowering.completed(values), start[1]
            session.solve(budget, start=start)
        finally:
            if session.task.call == call:  # it was cut short before it began
                session.task.begin([], budget)
            self._take(session)
            self._stop_is_due, self._seconds = False, self._seconds + budget.elapsed
            self._rest(self._session or session)
        return self.model

    def _rest(self, session: Incremental) -> None:
        """Keep the workers for the next call, and end those that have been idle longest."""
        if not session.workers:
            return
        workers = session.workers
        for key, other in reversed(list(IDLE.items())):
            workers += other._session.workers if other._session else 0
            if workers > MOST_IDLE_WORKERS and other._lock.acquire(blocking=False):
                try:
                    if IDLE.pop(key, None) and other._session:
                        other._session.reset()
                finally:
                    other._lock.release()
        IDLE[id(self)] = self

    def _take(self, session: Incremental) -> None:
        incumbent = session.incumbent
        if incumbent.is_unbounded:
            raise InputError("the objective is unbounded, so no model is optimal")
        values, self.engine = incumbent.given, incumbent.finder
        self.proved, self.exact = incumbent.conclusive, not incumbent.trusted
        self.interrupted, self.model = not self.proved, None
        self.core = [] if incumbent.refuted else None
        if values is not None:
            formula, self._result = incumbent.numbering.given, session.result()
            self._best, self.cost = (visible(formula, values), self.engine or ""), self._result.cost
            bits = bits_in(formula, values)
            model = model_of(bits[: self._named.variables + 1])
            if has_columns(self._named):
                model = [x for x in model if column_of(self._named, abs(x)) is None]
            model += [x if bits[own] else -x for x, own in sorted(self._later.items())]
            self.model = unmistakable(model, self._named.names)


class RC2(MaxSAT):
    """For callers that take any model as optimal: a stopped :meth:`compute` gives None."""

    def compute(
        self, expect_interrupt: bool = False, *, assumptions: Iterable[Hashable] = ()
    ) -> list[int] | None:
        model = super().compute(expect_interrupt, assumptions=assumptions)
        return model if self.proved else None


class RC2Stratified(RC2):
    """As :class:`RC2`, with the arguments in the order of PySAT's class of this name."""

    def __init__(
        self,
        formula: Any = (),
        solver: str = "g3",
        adapt: bool = False,
        blo: str = "div",
        exhaust: bool = False,
        incr: bool = False,
        minz: bool = False,
        nohard: bool = False,
        process: int = 0,
        trim: int = 0,
        verbose: int = 0,
        **options: Any,
    ) -> None:
        super().__init__(
            formula, solver, adapt, exhaust, incr, minz, process, trim, verbose, **options
        )
