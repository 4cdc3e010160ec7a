"""dlmsat as a sampler for dimod."""

from collections.abc import Hashable, Iterator
from typing import Any

import dimod
import numpy as np
from dimod.core.sampler import Sampler as AnySampler
from scipy.sparse import coo_array

from dlmsat._core import Formula
from dlmsat.common._base import Budget
from dlmsat.common.errors import InputError
from dlmsat.model.result import UNKNOWN, Result, numbers_of
from dlmsat.portfolio.solving import solve
from dlmsat.task.settings import LARGEST_COUNT, whole_number

__all__ = ["Sampler"]

DEFAULT_SECONDS = 5
SHORTEST_READ = 0.001
PARAMETERS = ("time_limit", "num_reads", "seed", "threads")


class Sampler(AnySampler):
    """Minimises binary quadratic models, and constrained ones.

    Each sample is the best of a search of its own. The searches share the ``time_limit``, so one
    read gives the lowest energy. A search that proves its sample optimal ends early, and then the
    sample's field ``is_optimal`` is true. ``seed`` and ``threads`` are as for :func:`dlmsat.solve`.

    >>> Sampler().sample_ising({"a": 1}, {("a", "b"): 2}).first.energy
    np.float64(-3.0)
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in PARAMETERS}

    @property
    def properties(self) -> dict[str, Any]:
        return {}

    def sample(
        self, bqm: Any, time_limit: float = DEFAULT_SECONDS, num_reads: int = 1, **options: Any
    ) -> Any:
        """There are ``num_reads`` samples, even if setting up so many takes more than the limit."""
        budget, labels, formula = Budget(time_limit), list(bqm.variables), Formula()
        linear, (rows, columns, biases), _ = bqm.to_numpy_vectors(labels)
        places, data = np.arange(len(labels)), np.r_[linear, biases].astype(float)
        rows, columns = np.r_[places, rows], np.r_[places, columns]
        if bqm.vartype is dimod.SPIN:
            data, rows, columns = as_binary(data, rows, columns)
        formula.set_objective(coo_array((data, (rows, columns)), (len(labels), len(labels))))
        options = self.remove_unknown_kwargs(**options)
        results = list(reads(formula, budget, num_reads, options, persists=True))
        bits = np.array([values_of(result) for result in results], np.int8)
        samples = 2 * bits - 1 if bqm.vartype is dimod.SPIN else bits
        return dimod.SampleSet.from_samples_bqm((samples, labels), bqm, **fields_of(results))

    def sample_cqm(
        self, cqm: Any, time_limit: float = DEFAULT_SECONDS, num_reads: int = 1, **options: Any
    ) -> Any:
        """Only binary and spin variables may be in products, and penalties must be linear.

        A search without a feasible sample gives none. ``info["status"]`` is that of the last.
        """
        budget, labels = Budget(time_limit), list(cqm.variables)
        formula = formula_of(cqm.spin_to_binary(inplace=False), labels)
        ends = list(reads(formula, budget, num_reads, self.remove_unknown_kwargs(**options)))
        results = [result for result in ends if result.model is not None]
        samples = np.array(list(map(values_of, results)), float).reshape(len(results), len(labels))
        is_spin = np.array([cqm.vartype(label) is dimod.SPIN for label in labels], bool)
        samples = np.where(is_spin, 2 * samples - 1, samples)
        found = dimod.SampleSet.from_samples_cqm((samples, labels), cqm, **fields_of(results))
        found.info["status"] = ends[-1].status
        return found


def as_binary(data: Any, rows: Any, columns: Any) -> tuple[Any, Any, Any]:
    """A spin is 2x - 1. The terms stay apart, so that the formula adds them up exactly."""
    pairs = rows != columns
    ends, weights = np.r_[rows[pairs], columns[pairs]], np.tile(-2 * data[pairs], 2)
    return np.r_[np.where(pairs, 4, 2) * data, weights], np.r_[rows, ends], np.r_[columns, ends]


def formula_of(cqm: Any, labels: list[Hashable]) -> Formula:
    formula, numbers = Formula(), dict[Hashable, int]()
    for label in labels:
        lower, upper = cqm.lower_bound(label), cqm.upper_bound(label)
        add = formula.real if cqm.vartype(label) is dimod.REAL else formula.integer
        is_binary = cqm.vartype(label) is dimod.BINARY
        numbers[label] = formula.variable() if is_binary else add(lower, upper)

    def terms_of(sum_: Any) -> list[tuple[float, Any]]:
        products = [(bias, (numbers[a], numbers[b])) for a, b, bias in sum_.iter_quadratic()]
        return [
            *((bias, numbers[x]) for x, bias in sum_.iter_linear()),
            *products,
            (sum_.offset, ()),
        ]

    formula.set_objective(terms_of(cqm.objective))
    for label, each in cqm.constraints.items():
        if each.lhs.is_soft() and each.lhs.penalty() != "linear":
            raise InputError(f"the constraint {label!r} has a penalty that is not linear")
        lower, upper = (None if each.sense.value == sign else each.rhs for sign in ("<=", ">="))
        weight = each.lhs.weight() if each.lhs.is_soft() else None
        formula.add_linear(terms_of(each.lhs), lower, upper, unit_weight=weight)
    return formula


def reads(
    formula: Formula, budget: Budget, count: int, options: dict[str, Any], persists: bool = False
) -> Iterator[Result]:
    """If it ``persists``, a read that ends without a solution is made again with more time."""
    first, threads, least = options.get("seed") or 0, options.get("threads", 1), SHORTEST_READ
    for read in range(count := whole_number("num_reads", count, 1, LARGEST_COUNT)):
        while True:
            seconds, seed = max(least, budget.remaining / (count - read)), first * count + read
            result = solve(formula, time_limit=seconds, seed=seed % LARGEST_COUNT, threads=threads)
            if result.status != UNKNOWN or not persists:
                break
            least = 2 * seconds
        yield result


def values_of(result: Result) -> list[Any]:
    return (numbers_of(result) or [])[1:]


def fields_of(results: list[Result]) -> dict[str, Any]:
    return {"is_optimal": np.array([result.gap == 0 for result in results], bool)}
