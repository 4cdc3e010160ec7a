"""The options of a solve, checked once for Python and the command line alike."""

import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping
from operator import index
from typing import TYPE_CHECKING, Any, SupportsIndex

from dlmsat._core import Formula, is_plain, option_table
from dlmsat.common.cores import MOST_THREADS, usable_cores
from dlmsat.common.errors import InputError, InputWarning, UsageError
from dlmsat.common.files import FilePath
from dlmsat.model.costs import level_of_user
from dlmsat.model.result import Result

if TYPE_CHECKING:
    from decimal import Decimal

PUBLISHED = ("a1", "a2", "a3", "greedy")
ALGORITHMS = ("auto", "dlm", *PUBLISHED)
WEIGHTED_ALGORITHMS = ("auto", "dlm", "a2")
WEIGHTED_ONLY = ("target", "gap", "callback", "base_multiplier", "base_weight")
LARGEST_COUNT = 2**64 - 1
SEEDS_APART = 1_000_003  # so that the workers of runs with nearby seeds do not repeat each other


def seed_for(seed: int, worker: int) -> int:
    return (seed + SEEDS_APART * worker) % (LARGEST_COUNT + 1)


def whole_number(name: str, value: Any, least: int, most: int) -> int:
    if isinstance(value, SupportsIndex) and least <= index(value) <= most:
        return index(value)
    raise UsageError(f"{name} must be a whole number from {least} to {most}, not {value!r}")


def real_number(name: str, value: Any, least: float, most: float) -> float:
    if hasattr(value, "__float__") and least <= float(value) <= most:
        return float(value)
    raise UsageError(f"{name} must be a number from {least:g} to {most:g}, not {value!r}")


def count_or_none(name: str, value: Any) -> int | None:
    return None if value is None else whole_number(name, value, 0, LARGEST_COUNT)


def one_of(name: str, value: Any, choices: Iterable[str]) -> str:
    if isinstance(value, str) and value in choices:
        return value
    raise UsageError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def exact_cost(name: str, value: Any) -> "Decimal":
    """A float is taken as it prints."""
    from decimal import Decimal, InvalidOperation

    try:
        if not (cost := Decimal(str(value))).is_nan():
            return cost
    except InvalidOperation:
        pass
    raise UsageError(f"{name} must be a cost, not {value!r}")


def listed_keys(name: str, keys: Any) -> list[Any]:
    """Literals or names. A mapping would lose its values, and a string would fall into letters."""
    if isinstance(keys, Mapping | str | bytes) or not isinstance(keys, Iterable):
        kind = type(keys).__name__
        raise InputError(f"{name} must be a list of the true literals or names, not a {kind}")
    return list(keys)


class Parameter:
    """An option of the search. All but ``without`` are in csrc/search/clauses/options.h."""

    def __init__(self, row: tuple[str, str, str, list[str], list[str], float, float]) -> None:
        self.name, self.kind, self.help, self.algorithms, self.choices, self.least, self.most = row

    def checked(self, value: Any) -> str | float:
        if self.kind == "text":
            return value if isinstance(value, str) else ",".join(value)
        if self.kind == "choice":
            return one_of(self.name, value, self.choices)
        if self.kind == "integer":
            return whole_number(self.name, value, int(self.least), int(self.most))
        return real_number(self.name, value, self.least, self.most)


WITHOUT = ("without", "text", "for ablation only: leave out these engines, tactics or moves")
PARAMETERS = {
    row[0]: Parameter(row) for row in [*option_table(), (*WITHOUT, ["dlm", "auto"], [], 0, 0)]
}


class Settings:
    """What :func:`dlmsat.solve` was asked for. ``options`` is the part that a search reads."""

    def __init__(
        self,
        *,
        algorithm: str = "auto",
        seed: int = 0,
        threads: int = 1,
        max_flips: int | None = None,
        max_iterations: int | None = None,
        simplify: bool = True,
        start: str | Iterable[Hashable] | Result | None = None,
        proof: FilePath | None = None,
        target: "float | Decimal | None" = None,
        callback: Callable[[Result], object] | None = None,
        scheduler: Any = None,
        exact: bool = False,
        gap: float | None = None,
        **parameters: Any,
    ) -> None:
        self.algorithm = one_of("algorithm", algorithm, ALGORITHMS)
        self.seed = whole_number("seed", seed, 0, LARGEST_COUNT)
        self.threads = whole_number("threads", threads, 0, MOST_THREADS) or usable_cores()
        # With several threads, `auto` gives one to the partner, and beside a cluster all of them.
        self.searches = max(1, self.threads - (algorithm == "auto")) if scheduler is None else 0
        self.scheduler, self.first_stream = scheduler, 0
        if scheduler is not None and self.threads > 1 and algorithm != "auto":
            warn_of_idle("threads", f"algorithm {algorithm} with a scheduler")
        self.simplify = simplify and algorithm not in PUBLISHED
        self.proof, self.exact = proof, exact
        self.target = None if target is None else exact_cost("target", target)
        self.gap = None if gap is None else real_number("gap", gap, 0, float("inf"))
        if not (callback is None or callable(callback)):
            raise UsageError(f"callback must be a function, not {callback!r}")
        self.callback = callback
        self.rule = "dlm" if algorithm == "auto" else algorithm
        self.options: dict[str, object] = {"algorithm": self.rule, "seed": self.seed}
        self.max_flips = count_or_none("max_flips", max_flips)
        self.max_iterations = count_or_none("max_iterations", max_iterations)
        self.partnered = algorithm == "auto"  # a complete engine works beside local search
        self.max_work = LARGEST_COUNT  # of all engines in one call; benchmarks set it
        self.seconds_if_endless: float | None = None  # for a caller who cannot get a partial result
        self.is_on_cluster = False  # this is one thread of it, which starts no worker
        self.once = False  # there will be one call, so engines need not allow for later clauses
        self.encoder: Any = None  # of a formula that the given one extends; its work is used again

        self.start: Any = None  # a list of literals or names, a mapping to values, or a result
        if start is None or isinstance(start, str):
            parameters["start"] = start
        else:
            self.start = (
                start if isinstance(start, Mapping | Result) else listed_keys("start", start)
            )
        for name, value in parameters.items():
            self._take_parameter(name, value)
        self.without = frozenset(str(self.options.get("without", "")).split(",")) - {""}

    @property
    def cores(self) -> int:
        """Those that the scheduler shares out. Each search but the first has one to itself."""
        return self.threads - self.searches + 1

    def require_fit(self, formula: Formula) -> None:
        """Refuse, or warn of, what does not go with this kind of formula."""
        weighted = formula.weighted
        if self.target is not None and self.target < 0 and formula.offset is None:
            raise UsageError(f"target must be a cost of 0 or more, not {self.target}")
        has_rows = formula.rows or not is_plain(formula)
        if has_rows and self.algorithm in PUBLISHED:
            raise UsageError(
                f"algorithm {self.algorithm} is for clauses; for linear constraints use auto or dlm"
            )
        if self.proof is not None and (has_rows or formula.names is not None):
            raise UsageError(
                "a DRAT proof can be written for plain CNF only, not for linear constraints"
            )
        if weighted and self.algorithm not in WEIGHTED_ALGORITHMS:
            raise UsageError(
                f"algorithm {self.algorithm} is for plain CNF; "
                f"for MAX-SAT use one of {', '.join(WEIGHTED_ALGORITHMS)}"
            )
        if weighted and self.proof is not None:
            raise UsageError("a DRAT proof can be written for plain CNF only, not for MAX-SAT")
        given = self.options | {"target": self.target, "gap": self.gap, "callback": self.callback}
        idle = ["objective"] if weighted else [*WEIGHTED_ONLY]
        for name in idle:
            if given.get(name) is not None:
                warn_of_idle(name, "MAX-SAT" if weighted else "plain CNF")

    def _take_parameter(self, name: str, value: Any) -> None:
        if name not in PARAMETERS:
            raise TypeError(f"solve() got an unexpected keyword argument {name!r}")
        if value is None:
            return
        parameter = PARAMETERS[name]
        checked = parameter.checked(value)
        if self.algorithm in parameter.algorithms:
            self.options[name] = checked
        else:
            readers = ", ".join(parameter.algorithms)
            warn_of_idle(name, f"algorithm {self.algorithm}; it is for {readers}")


def warn_of_idle(option: str, case: str) -> None:
    warnings.warn(f"{option} has no effect on {case}", InputWarning, stacklevel=level_of_user())
