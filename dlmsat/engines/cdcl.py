"""Deciding the hard clauses by conflict-driven clause learning."""

import os
from collections.abc import Callable

from dlmsat._core import model_of, values_in_model
from dlmsat.engines.backends.oracle import CADICAL, Oracle
from dlmsat.engines.bases.complete import Complete

MOST_SEED = 2 * 10**9

# Bounded variable addition (Manthey, Heule and Biere, 2012) makes pigeon-hole arguments short. On
# large formulas it costs more than it gains, most of all on satisfiable ones.
MOST_LITERALS_TO_FACTOR = 10_000

# For its copies on further cores: the modes that suit satisfiable and unsatisfiable formulas,
# and then the same with the other first phase.
CONFIGURATIONS: list[dict[str, int]] = [
    {},
    {"stabilizeonly": 1},
    {"stabilize": 0, "walk": 0},
    {"phase": 0},
    {"phase": 0, "stabilizeonly": 1},
    {"phase": 0, "stabilize": 0, "walk": 0},
]

REPHASED_PART = 1 / 8  # of a turn
GROWTH_TO_RETRY = 3  # of its turns, before the same phases are tried again


class Cdcl(Complete[Oracle]):
    """CaDiCaL, which can write a proof."""

    name = CADICAL
    proves = True

    def reset(self) -> None:
        super().reset()
        self._sentinel = 0
        self._flush: Callable[[], None] | None = None
        self._tried: bytes | None = None
        self._tried_work = 0

    def has_work(self) -> bool:
        return self.incumbent.values is None

    def is_spent(self) -> bool:
        return self.task.settings.once and not self.has_work()

    def new_oracle(self) -> Oracle:
        task, oracle = self.task, Oracle(self.name)
        formula, settings = task.formula, task.settings
        oracle.allow_for(formula)
        oracle.configure(seed=settings.seed % MOST_SEED)
        oracle.configure(**CONFIGURATIONS[settings.first_stream % len(CONFIGURATIONS)])
        # The variables that it adds would clash with those of later clauses.
        factor = settings.once and formula.literals <= MOST_LITERALS_TO_FACTOR and not formula.rows
        oracle.configure(factor=factor)
        if task.proof:
            self._flush = oracle.trace_proof(task.proof.file)
        if task.proof or factor:
            # A unit is never eliminated, so `extended_model` reaches it. A proof may assume it.
            self._sentinel = formula.variables + 1
            self._write_proof([self._sentinel])
            oracle.add([self._sentinel])
        return oracle

    def run(self, work: int) -> int:
        task, oracle = self.task, self.load()
        before, phases = oracle.work, None if task.formula.rows else task.hints.closest
        part = self._work_for(phases, work)
        answer = oracle.solve(self.rename(task.assumptions), work - part)
        if answer:
            self.incumbent.offer(self._values(oracle), self.name)
        elif answer is False:
            self._write_proof([])  # CaDiCaL omits the empty clause if the formula had it
            self.incumbent.refute(self.name, self.named_back(oracle.core()))
        else:
            # Trivial assignments that failed once fail again, and each try propagates everything.
            oracle.configure(lucky=0)
            task.hints.note_depth(oracle.depth)
            self._write_proof([self._sentinel])
            if phases and part:
                self._search_near(oracle, phases, part)
        return oracle.work - before + (part if answer is None else 0)

    def _work_for(self, phases: bytes | None, turn: int) -> int:
        """What a turn sets aside for a search with these phases."""
        work = int(REPHASED_PART * turn)
        is_new = phases != self._tried or work > GROWTH_TO_RETRY * self._tried_work
        return work if self.isolated and phases and is_new else 0

    def _values(self, oracle: Oracle) -> bytes:
        model = oracle.extended_model() if self._sentinel else oracle.model()
        return self.formula_values(values_in_model(model, self.top))

    def _write_proof(self, clause: list[int]) -> None:
        """CaDiCaL ignores errors in writing, so this is also where a full disk comes to light."""
        if self._flush and self.task.proof:
            self._flush()
            self.task.proof.add(clause)

    def _search_near(self, oracle: Oracle, phases: bytes, work: int) -> None:
        """Search with forced phases in a fork, which starts with all that has been learned.

        A phase given through python-sat is forced for good. That turns off phase saving, target
        phases and rephasing, so only a copy that is then thrown away gets them. The copy leaves
        the proof alone, so it may report models only.
        """
        from dlmsat.common.workers.channel import in_fork

        def search() -> bytes:
            if self.task.proof:
                os.dup2(os.open(os.devnull, os.O_WRONLY), self.task.proof.file.fileno())
            oracle.set_phases(self.rename(model_of(phases)))
            found = oracle.solve(self.rename(self.task.assumptions), work)
            return self._values(oracle) if found else b""

        self._tried, self._tried_work = phases, work
        if values := in_fork(search):
            self.incumbent.offer(values, self.name)
