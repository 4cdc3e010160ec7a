"""CaDiCaL as it runs in the partner's worker process.

This calls python-sat's extension directly: ``pysat.solvers`` takes several times as long to import
as the worker takes to start, and adds two Python calls to each clause.
"""

import gc
import os
from collections.abc import Iterator
from io import FileIO

import pysolvers

from dlmsat.sat._serving import die_with, read_messages, write_messages

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# The answer, the values if it is True, and the conflicts and propagations that it took.
Outcome = tuple[bool | None, bytes, int, int]

ANSWERS = {1: True, -1: False, 0: None}
SCOUT_SHARE = 8  # a scout gets one in this many of a turn's conflicts


class Cadical:
    def __init__(self, variables: int, options: dict[str, int], proof: int | None) -> None:
        self.variables = variables
        self.solver = pysolvers.cadical300_new()
        for name, value in options.items():
            pysolvers.cadical300_set(self.solver, name, value)
        self.proof = None if proof is None else FileIO(proof, "w")
        if self.proof:
            self.proof_stream = pysolvers.cadical300_tracepr(self.solver, self.proof)
            self.proof.write(b"%d 0\n" % (variables + 1))
        self.add([[variables + 1]])  # a sentinel for `values`; the proof may assume a new variable

    def add(self, clauses: list[list[int]]) -> None:
        add_clause, solver = pysolvers.cadical300_add_cl, self.solver
        for clause in clauses:
            add_clause(solver, clause)

    def turn(self, conflicts: int, phases: bytes | None) -> list[Outcome]:
        """Search, and then let a scout look near ``phases``. The last outcome counts."""
        scouting = conflicts // SCOUT_SHARE if phases else 0
        outcomes = [self.search(conflicts - scouting)]
        answer = outcomes[0][0]
        if answer is False:
            self.finish_proof()
        if answer is None and phases and scouting:
            outcomes += self.scout(scouting, phases)
        return outcomes

    def search(self, conflicts: int) -> Outcome:
        before = pysolvers.cadical300_acc_stats(self.solver)
        pysolvers.cadical300_cbudget(self.solver, conflicts)
        answer = ANSWERS[pysolvers.cadical300_solve_lim(self.solver, [], False)]
        # Trivial assignments that failed once fail again, and each try propagates everything.
        pysolvers.cadical300_set(self.solver, "lucky", 0)
        after = pysolvers.cadical300_acc_stats(self.solver)
        spent = (after[name] - before[name] for name in ("conflicts", "propagations"))
        return answer, self.values() if answer else b"", next(spent), next(spent)

    def values(self) -> bytes:
        """The model, by way of ``restore``, since ``model`` aborts once CaDiCaL adds variables.

        ``restore`` fills its list only up to the last variable that was not eliminated. The
        sentinel is fixed and never eliminated, so the part that is read here is whole.
        """
        model = pysolvers.cadical300_restore(self.solver, [])
        return bytes([False, *(literal > 0 for literal in model[: self.variables])])

    def scout(self, conflicts: int, phases: bytes) -> "list[Any]":
        """Search with forced phases in a fork, which starts with all that has been learned.

        A phase given through python-sat is forced for good. That turns off phase saving, target
        phases and rephasing, so only a copy that is then thrown away gets them. The list has the
        outcome, or nothing if the system has no room for the copy.
        """
        (report, reporting), (watched, held) = os.pipe(), os.pipe()
        with open(report, "rb") as reader, open(watched), open(held, "wb") as lifeline:
            with open(reporting, "wb") as writer:
                try:
                    child = os.fork()
                except OSError:
                    return []
                if child == 0:
                    try:
                        lifeline.close()
                        die_with(watched)
                        write_messages([self.search_near(conflicts, phases)], writer)
                    finally:
                        os._exit(0)
            outcomes = list(read_messages(reader))
        os.waitpid(child, 0)
        return outcomes

    def search_near(self, conflicts: int, phases: bytes) -> Outcome:
        """A scout's search. It leaves the proof alone, so it may report models only."""
        if self.proof:
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.proof.fileno())
        literals = [variable if value else -variable for variable, value in enumerate(phases)]
        pysolvers.cadical300_setphases(self.solver, literals[1:])
        outcome = self.search(conflicts)
        return (outcome[0] or None, *outcome[1:])

    def finish_proof(self) -> None:
        """Write the empty clause, which CaDiCaL omits if the formula had it already.

        CaDiCaL ignores errors in writing, so this is also where a full disk comes to light.
        """
        if self.proof:
            pysolvers.flushpr(self.proof_stream)
            self.proof.write(b"0\n")


def serve(requests: "Iterator[Any]") -> Iterator[list[Outcome]]:
    """Take the arguments of :class:`Cadical`, then lists of clauses, then a tuple for each turn."""
    gc.disable()  # clauses are millions of lists, none of them in a cycle
    cadical = Cadical(*next(requests))
    for request in requests:
        if isinstance(request, list):
            cadical.add(request)
        else:
            yield cadical.turn(*request)
