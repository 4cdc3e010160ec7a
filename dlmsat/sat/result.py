"""What a solve gives back."""

from dlmsat.sat._core import Formula, model_of

SATISFIABLE = "SATISFIABLE"
UNSATISFIABLE = "UNSATISFIABLE"
OPTIMUM_FOUND = "OPTIMUM FOUND"
UNKNOWN = "UNKNOWN"


class Result:
    """The answer and the statistics of one run.

    Attributes:
        status: The words of the competitions' ``s`` line: ``"SATISFIABLE"``, ``"UNSATISFIABLE"``,
            ``"OPTIMUM FOUND"``, or ``"UNKNOWN"`` when a limit came first.
        model: A signed literal for every variable, checked against the original clauses, or None.
        cost: For MAX-SAT, the weight of the soft clauses that the model leaves false, else None.
        engine: What found the answer: the algorithm's name, ``"simplifier"``, or the name of the
            complete partner. None without an answer.
        seed: The seed, with which the run can be repeated.
        flips: Variables flipped, by all threads together.
        iterations: Flips and multiplier updates, as the thesis counts them.
        seconds: Wall-clock time, reading included.
    """

    def __init__(self, seed: int) -> None:
        self.status = UNKNOWN
        self.cost: int | None = None
        self.engine: str | None = None
        self.seed = seed
        self.flips = 0
        self.iterations = 0
        self.seconds = 0.0
        self._values: bytes | None = None
        self._model: list[int] | None = None

    @property
    def model(self) -> list[int] | None:
        if self._model is None and self._values is not None:
            self._model = model_of(self._values)
        return self._model

    def __repr__(self) -> str:
        cost = "" if self.cost is None else f", cost {self.cost}"
        engine = f" by {self.engine}" if self.engine else ""
        return f"<Result: {self.status}{cost}{engine}, {self.flips} flips, {self.seconds:.3f} s>"


def accept_model(result: Result, formula: Formula, values: bytes, engine: str) -> None:
    """Make ``values`` the answer. This is the only way in, and it checks every clause."""
    if formula.evaluate(values) is None:
        raise RuntimeError(f"internal error: the model from {engine} leaves a clause false")
    result.status, result.engine = SATISFIABLE, engine
    result._values, result._model = values, None


def accept_refutation(result: Result, engine: str) -> None:
    result.status, result.engine = UNSATISFIABLE, engine


def values_in(result: Result) -> bytes | None:
    """The model in the core's form, which is far smaller than the list."""
    return result._values
