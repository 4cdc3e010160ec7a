"""What a solve gives back."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

from dlmsat._core import (
    Formula,
    Literal,
    bits_in,
    broken_in,
    column_values,
    has_columns,
    has_number_among,
    literal_named,
    model_of,
    values_from,
    whole_weights,
)
from dlmsat.common.errors import InputError, UsageError
from dlmsat.model.costs import relative_gap

if TYPE_CHECKING:
    pass

SATISFIABLE = "SATISFIABLE"
UNSATISFIABLE = "UNSATISFIABLE"
OPTIMUM_FOUND = "OPTIMUM FOUND"
UNBOUNDED = "UNBOUNDED"
UNKNOWN = "UNKNOWN"

VERSION = 3  # of a pickle
MOST_UNUSED = 2**22  # variables, in a model that the command prints or MaxSAT returns


class Result:
    """The answer and the statistics of one run.

    Attributes:
        status: The words of the competitions' ``s`` line: ``"SATISFIABLE"``, ``"UNSATISFIABLE"``,
            ``"OPTIMUM FOUND"``, or ``"UNKNOWN"`` when a limit came first. ``"UNBOUNDED"`` comes
            with a solution, and says that there are better ones without end.
        model: A signed literal for every variable that is true or false, checked against the
            original constraints, or None. :meth:`value` gives those of integers and reals.
        cost: For MAX-SAT, the weight of the soft clauses that the model leaves false, else None.
            It is an ``int``, or an exact ``Decimal`` if weights have decimals.
            With a linear objective, it is the value of that: a float if it has real variables.
        given_up: The soft constraints that the model breaks, as indices among them, counted from 0.
        given_up_labels: The labels of those that have one.
        core: After ``"UNSATISFIABLE"``, some of the assumptions that cannot hold together. It is
            empty if the formula has no model anyway. Otherwise None.
        lower_bound: For MAX-SAT, a cost that no solution is below. If a linear objective is
            maximised, a value that none is above. None if no bound is known.
        gap: The distance from ``cost`` to ``lower_bound``, as a part of the cost, or None.
        precision: The most by which an optimum may be off. It is 0 unless there are real variables
            or plainly rounded numbers such as ``1 / 3``, and at most a millionth of the cost.
        engine: What found the answer: the algorithm's name, ``"simplifier"``, the name of a
            complete engine, ``"start"`` if nothing beat a given start, or ``"trivial"`` for an
            empty clause or the model with every variable false. None without an answer.
        proved_by: What proved an optimum: a complete engine or ``"trivial bound"``. Else None.
        exact: False if ``"OPTIMUM FOUND"`` or ``"UNSATISFIABLE"`` rests on HiGHS, which computes in
            floating point. The model and its cost are exact in any case.
        seed: The seed, with which the run can be repeated.
        flips: Variables flipped, by all threads together.
        iterations: Flips and multiplier updates, as the thesis counts them.
        seconds: Wall-clock time, reading included.
    """

    precision: Any = 0
    core: list[Any] | None = None
    _names: dict[Any, int] | None = None
    _numbers: dict[int, int | float] | None = None  # of the integer and real variables
    _labels: list[Any] | None = None

    def __init__(self, seed: int) -> None:
        self.status = UNKNOWN
        self.cost: Any = None
        self.lower_bound: Any = None
        self.proved_by: str | None = None
        self.exact = True
        self.engine: str | None = None
        self.seed = seed
        self.flips = 0
        self.iterations = 0
        self.seconds = 0.0
        self._values: bytes | None = None
        self._model: list[int] | None = None
        self._weighted: tuple[Formula, int] | None = None  # its length too, as it may grow
        self._given_up: list[int] | None = None

    def _take(self, formula: Formula, values: bytes) -> None:
        self._values, self._names = bits_in(formula, values), formula.names
        if has_columns(formula):
            self._numbers = column_values(formula, values)
        if formula.weighted:
            self._weighted = formula, len(formula)

    @property
    def model(self) -> list[int] | None:
        if self._model is None and self._values is not None:
            model, numbers = model_of(self._values), self._numbers
            model = [x for x in model if abs(x) not in numbers] if numbers else model
            self._model = unmistakable(model, self._names)
        return self._model

    @property
    def gap(self) -> float | None:
        if self.cost is None or self.lower_bound is None:
            return None
        return 0.0 if self.status == OPTIMUM_FOUND else relative_gap(self.cost, self.lower_bound)

    @property
    def given_up(self) -> list[int] | None:
        if self._weighted is not None:
            false = false_soft_clauses(*self._weighted, numbers_of(self) or [])
            labels = (self._weighted[0].labels.get(("clause", index)) for index in false.values())
            self._given_up = list(false)
            self._labels, self._weighted = [label for label in labels if label is not None], None
        return self._given_up

    @property
    def given_up_labels(self) -> list[Any] | None:
        return None if self.given_up is None else self._labels or []

    def value(self, variable: Hashable) -> Any:
        """The truth of a name or a literal in the model, or the value of an integer or a real.

        >>> import dlmsat
        >>> formula = dlmsat.Formula()
        >>> formula.add_clause([formula.variable("tram")])
        >>> result = dlmsat.solve(formula)
        >>> result.value("tram"), result.value(-1)
        (True, False)
        """
        if self._values is None:
            raise UsageError(f"there is no model, as the status is {self.status}")
        literal = literal_named(variable, self._names, len(self._values) - 1)
        if self._numbers and literal in self._numbers:
            return self._numbers[literal]
        if literal is None or -literal in (self._numbers or ()):
            raise UsageError(f"the model has no variable {variable!r}")
        return bool(self._values[abs(literal)] == (literal > 0))

    def __copy__(self) -> "Result":
        copy = Result(self.seed)
        vars(copy).update(vars(self))
        return copy

    def __getstate__(self) -> dict[str, object]:
        """A pickle holds the clauses given up, and not the whole formula."""
        given_up = self.given_up  # which drops the formula
        return {**vars(self), "_given_up": given_up, "_model": None, "version": VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        version = vars(self).pop("version", 1)
        if version > VERSION:
            raise InputError(f"this release cannot read a result of version {version}")
        if version == 1:
            prover = self.engine if self.status == UNSATISFIABLE else self.proved_by
            self.exact = prover != "highs"
        if version < 3:
            self._restore_digits(vars(self).pop("_integers", None) or {})

    def _restore_digits(self, integers: dict[str, tuple[int, list[tuple[int, int]]]]) -> None:
        """An integer was a constant plus binary digits. It becomes a variable after all others."""
        for name, (constant, digits) in integers.items():
            values = self._values or b"\0"
            self._values, self._names = values + b"\0", {**(self._names or {}), name: len(values)}
            number = constant + sum(step for step, digit in digits if values[digit])
            self._numbers = {**(self._numbers or {}), len(values): number}

    def __repr__(self) -> str:
        cost = "" if self.cost is None else f", cost {self.cost}"
        engine = f" by {self.engine}" if self.engine else ""
        return f"<Result: {self.status}{cost}{engine}, {self.flips} flips, {self.seconds:.3f} s>"


def require_listable(formula: Formula) -> None:
    """A model has a value for every number, so a tiny formula could otherwise demand gigabytes."""
    if formula.variables - formula.literals > MOST_UNUSED:
        raise InputError(
            f"a model would list {formula.variables} variables, of which at most "
            f"{formula.literals} are used; the limit is {MOST_UNUSED} unused ones, "
            "so number them without such gaps"
        )


def unmistakable(literals: list[int], names: dict[Any, int] | None) -> list[int]:
    """The same literals, in a form that cannot be taken for names when they are handed back."""
    return list(map(Literal, literals)) if has_number_among(names) else literals


def false_soft_clauses(formula: Formula, count: int, numbers: list[Any]) -> dict[int, int]:
    """The index of each broken one of the first ``count`` clauses, by its place among the soft."""
    false = set(broken_in(formula, values_from(formula, numbers)))
    soft = (
        clause
        for clause, weight in enumerate(whole_weights(formula, 0, count))
        if weight is not None
    )
    return {position: clause for position, clause in enumerate(soft) if clause in false}


def values_in(result: Result) -> bytes | None:
    """The model in the core's form, which is far smaller than the list."""
    return result._values


def numbers_of(result: Result) -> list[Any] | None:
    """The value of each variable at its index, so the first item is unused."""
    if result._values is None:
        return None
    numbers: list[Any] = list(result._values)
    for variable, number in (result._numbers or {}).items():
        numbers[variable] = number
    return numbers
