"""The complete solver that takes turns with local search: CaDiCaL, in a process of its own."""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Self

from dlmsat._base import Budget
from dlmsat.files import FilePath
from dlmsat.sat._core import Formula
from dlmsat.sat.effort import loading_work, search_work
from dlmsat.sat.worker import Worker, WorkerError

MOST_CONFLICTS = 2**31 - 1  # CaDiCaL's limit is an int
MOST_SEED = 2 * 10**9
BATCH_LITERALS = 50_000  # a batch holds the GIL for a few milliseconds
STARTING_WORK = 10_000_000

# Bounded variable addition (Manthey, Heule and Biere, 2012) makes pigeon-hole arguments short. On
# large formulas it costs more than it gains, most of all on satisfiable ones.
MOST_LITERALS_TO_FACTOR = 10_000


class Partner:
    """Decides a plain formula in turns of so many conflicts, and obeys ``budget`` throughout.

    The same calls give the same answers, ``conflicts`` and ``work`` under any load. ``work``
    estimates all effort so far in the units of local search. ``values`` is the model after True.
    After False, ``proof_path`` holds a DRAT proof as text. The proof may define variables above
    ``formula.variables``.

    If the process dies, a RuntimeWarning says why, ``failure`` keeps the message, and every turn
    from then on gives None at once. Such turns still count as work, so a fair share of time
    goes to local search.

    >>> with Partner(Formula([[1, 2], [-1]]), Budget()) as partner:
    ...     partner.turn(1000), list(partner.values[1:])
    (True, [0, 1])
    """

    name = "cadical300"

    def __init__(
        self,
        formula: Formula,
        budget: Budget,
        *,
        seed: int = 0,
        proof_path: FilePath | None = None,
    ) -> None:
        self.values = b""
        self.conflicts = 0
        self.work = STARTING_WORK + loading_work(formula.literals)
        self.failure: str | None = None
        self._budget = budget
        self._answer: bool | None = None
        self._allowed = 0  # conflicts of the turn that is running
        self._phases: bytes | None = None
        options = options_for(formula, seed)
        with ExitStack() as stack:
            # python-sat wants to be able to read the file too.
            proof = None if proof_path is None else stack.enter_context(open(proof_path, "w+b", 0))
            files = [proof.fileno()] if proof else []
            self._worker = stack.enter_context(Worker("dlmsat.sat._cadical:serve", files=files))
            self._worker.send([(formula.variables, options, files[0] if files else None)])
            self._worker.send(batches(formula))
            self._resources = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._resources.close()

    @property
    def busy(self) -> bool:
        """Whether a turn has been started and :meth:`wait` has not yet seen its end."""
        return self._allowed > 0

    def turn(self, conflicts: int, phases: bytes | None = None) -> bool | None:
        """Whether the formula is satisfiable, or None if the conflicts or the budget end first.

        A part of the turn is spent near ``phases``, unless they are those of the turn before.
        """
        self.start(conflicts, phases)
        return self.wait()

    def start(self, conflicts: int, phases: bytes | None = None) -> None:
        """Begin a turn and return at once. Does nothing while busy, or once there is an answer."""
        if self.busy or self._answer is not None:
            return
        self._allowed = max(1, min(conflicts, MOST_CONFLICTS))
        self._worker.send([(self._allowed, None if phases == self._phases else phases)])
        self._phases = phases

    def wait(self, timeout: float | None = None) -> bool | None:
        """The answer so far, once the turn, the budget or ``timeout`` seconds have ended."""
        if not self.busy:
            return self._answer
        try:
            outcomes = self._worker.receive(self._budget, timeout)
        except WorkerError as error:
            self._report(f"the complete solver {error}")
            outcomes = [(None, b"", self._allowed, 0)]
        for answer, values, conflicts, propagations in outcomes or ():
            self._answer, self.values, self._allowed = answer, values, 0
            self.work += search_work(conflicts, propagations, self.conflicts)
            self.conflicts += 0 if self.failure else conflicts
        return self._answer

    def _report(self, failure: str) -> None:
        if self.failure is None:
            self.failure = failure
            warnings.warn(f"{failure}; local search goes on alone", RuntimeWarning, stacklevel=3)


def options_for(formula: Formula, seed: int) -> dict[str, int]:
    factor = formula.literals <= MOST_LITERALS_TO_FACTOR
    return {"seed": seed % MOST_SEED, "binary": 0, "factor": int(factor)}


def batches(formula: Formula, first: int = 0) -> Iterator[list[list[int]]]:
    """The clauses from number ``first`` on, in lists of about BATCH_LITERALS literals."""
    count = len(formula)
    step = 1 + BATCH_LITERALS * count // (formula.literals + count + 1)
    for start in range(first, count, step):
        yield formula.clauses(start, start + step)
