"""What a solve gives back."""

from typing import TYPE_CHECKING

from dlmsat.errors import InputError
from dlmsat.sat._core import Formula, model_of

if TYPE_CHECKING:
    from decimal import Decimal

SATISFIABLE = "SATISFIABLE"
UNSATISFIABLE = "UNSATISFIABLE"
OPTIMUM_FOUND = "OPTIMUM FOUND"
UNKNOWN = "UNKNOWN"

VERSION = 2  # of a pickle


class Result:
    """The answer and the statistics of one run.

    Attributes:
        status: The words of the competitions' ``s`` line: ``"SATISFIABLE"``, ``"UNSATISFIABLE"``,
            ``"OPTIMUM FOUND"``, or ``"UNKNOWN"`` when a limit came first.
        model: A signed literal for every variable, checked against the original clauses, or None.
            A variable that is in no clause is false.
        cost: For MAX-SAT, the weight of the soft clauses that the model leaves false, else None.
            It is an ``int``, or an exact ``Decimal`` if weights have decimals.
            With a linear objective, it is the value of that.
        given_up: Those clauses, as indices among the soft clauses, counted from 0.
        lower_bound: For MAX-SAT, a cost that no solution is below. If a linear objective is
            maximised, a value that none is above.
        precision: The most by which an optimum may be off, if weights had to be rounded. Else 0.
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

    precision: "int | Decimal" = 0

    def __init__(self, seed: int) -> None:
        self.status = UNKNOWN
        self.cost: int | Decimal | None = None
        self.lower_bound: int | Decimal | None = None
        self.proved_by: str | None = None
        self.exact = True
        self.engine: str | None = None
        self.seed = seed
        self.flips = 0
        self.iterations = 0
        self.seconds = 0.0
        self._values: bytes | None = None
        self._model: list[int] | None = None
        self._weighted: tuple[Formula, int] | None = None  # with its length, since it may grow
        self._given_up: list[int] | None = None

    @property
    def model(self) -> list[int] | None:
        if self._model is None and self._values is not None:
            self._model = model_of(self._values)
        return self._model

    @property
    def given_up(self) -> list[int] | None:
        if self._weighted is not None and self._values is not None:
            self._given_up = false_soft_clauses(*self._weighted, self._values)
            self._weighted = None
        return self._given_up

    def __copy__(self) -> "Result":
        copy = Result(self.seed)
        vars(copy).update(vars(self))
        return copy

    def __getstate__(self) -> dict[str, object]:
        """A pickle holds the clauses given up, and not the whole formula."""
        return {**vars(self), "_given_up": self.given_up, "_weighted": None, "version": VERSION}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        version = vars(self).pop("version", 1)
        if version > VERSION:
            raise InputError(f"this release cannot read a result of version {version}")
        if version == 1:
            prover = self.engine if self.status == UNSATISFIABLE else self.proved_by
            self.exact = prover != "highs"

    def __repr__(self) -> str:
        cost = "" if self.cost is None else f", cost {self.cost}"
        engine = f" by {self.engine}" if self.engine else ""
        return f"<Result: {self.status}{cost}{engine}, {self.flips} flips, {self.seconds:.3f} s>"


def false_soft_clauses(formula: Formula, count: int, values: bytes) -> list[int]:
    """Which of the soft ones among the first ``count`` clauses are false."""
    false = set(formula.false_clauses(values.ljust(formula.variables + 1, b"\0")))
    soft = (clause for clause, weight in enumerate(formula.weights(0, count)) if weight is not None)
    return [position for position, clause in enumerate(soft) if clause in false]


def values_in(result: Result) -> bytes | None:
    """The model in the core's form, which is far smaller than the list."""
    return result._values
