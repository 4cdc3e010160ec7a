"""The engines, each declared once. To add one, write a subclass of ``Engine`` and a line here."""

from importlib import import_module
from typing import NamedTuple

from dlmsat.common.errors import UsageError
from dlmsat.engines.bases.engine import Engine
from dlmsat.task.settings import Settings
from dlmsat.task.traits import KINDS


class Entry(NamedTuple):
    """A name stands in for the class, so that a run imports only its own engines.

    Attributes:
        part: What ``--without`` calls it.
        words: The algorithms that it is a part of. Also ``whole`` if it never works on a clause
            view, ``late`` if easy formulas go without, and ``copied`` if each core may run one with
            another seed. A cluster runs it if it is ``remote``, and runs it alone if ``local``.
        turn, growth: A turn is this work, plus ``growth`` times the engine's work in the call.
        shares: Its first share on each of the ``KINDS`` of formula.
    """

    part: str
    home: str | type[Engine]
    words: str
    turn: float
    growth: float
    shares: tuple[float, ...]

    def share_on(self, kind: str) -> float:
        return self.shares[KINDS.index(kind)]

    def load(self) -> type[Engine]:
        if not isinstance(self.home, str):
            return self.home
        module, _, name = self.home.rpartition(".")
        kind: type[Engine] = getattr(import_module(f".{module}", "dlmsat.engines"), name)
        return kind


# Among equals the first goes first. Turns grow fastest where a pause costs most, as in CaDiCaL.
# fmt: off
ENGINES = [
    #     turn   growth    sat count. clauses cover large rows  int. mixed
    Entry("cluster", ".portfolio.parallel.cluster.Cluster", "",
          1e6,   0,      (   3,    3,    4,    4,    4,    4,    0,    4)),
    Entry("minimise", "minimise.Minimise", "auto dlm a2 local copied",
          5e4,   1 / 8,  (   0,    0,    4,   16,   16,    0,    0,    0)),
    Entry("cover", "cover.Cover", "auto dlm local copied",
          5e4,   1 / 8,  (   0,    0,    0,   16,   16,    0,    0,    0)),
    Entry("cut", "cut.Cut", "auto dlm local copied",
          5e4,   1 / 8,  (   0,    0,    0,   16,   16,    0,    0,    0)),
    Entry("satisfy", "satisfy.Satisfy", "auto dlm a1 a2 a3 greedy local",
          5e4,   1 / 8,  (   3,    0,    6,    6,    6,    0,    0,    0)),
    Entry("rows", "row_search.Rows", "auto dlm local copied",
          5e4,   1 / 8,  (   0,   12,    6,    0,    0,    6,    0,    0)),
    Entry("encoding", "encoding.Encoding", "auto dlm",
          1e6,   1 / 8,  (   0,    0,    0,    0,    0,    0,  100,    1)),
    Entry("dive", "diving.Diving", "auto late copied remote",
          1e5,   1 / 8,  (   0,    0,    0,    0,    0,    0,  0.3,  0.4)),
    Entry("jumps", "jumping.Jumping", "auto dlm late copied remote",
          1e6,   1 / 4,  (   0,    0,    0,    0,    0,    0,  0.3,  0.7)),
    Entry("relaxation", "matrix_relaxation.MatrixRelaxation", "auto late remote",
          1e6,   1 / 2,  (   0,    0,    0,    0,    0,    0,    0, 0.25)),
    Entry("fixing", "fixing.Fixing", "auto dlm late",
          1e5,   1 / 8,  (   0,    0,    4,    4,    4,    4,    0,    0)),
    Entry("simplifier", "simplifier.Simplifier", "auto dlm late",
          1e5,   1 / 8,  (   0,    0,    4,    4,    4,    4,    0,    0)),
    Entry("rc2", "cores.Cores", "auto",
          1e5,   1 / 16, (   0,    0,    3,    3, 0.03, 0.25,    0,    0)),
    Entry("relaxation", "relaxation.Relaxation", "auto dlm late remote",
          1e6,   1 / 8,  (   0,    0,    1,    4,    4,  1.5,    0,    0)),
    Entry("perturbation", "perturbing.Perturbing", "auto dlm local late copied",
          1e6,   1 / 8,  (   0,    0,    0,    0,    0,    3,    0,    0)),
    Entry("cdcl", "cdcl.Cdcl", "auto copied",
          1e6,   0.3,    (   3,    4,    6,    6,    6,    1,    0,    0)),
    Entry("partner", ".solvers.partner.Partner", "",
          5e5,   0.5,    (   3,    4,    0,    0,    0,    0,    0,    0)),
    Entry("linear-search", "linear_search.LinearSearch", "auto copied",
          1e5,   1 / 16, (   0,    0,    6,    0,    0,  0.3,    0,    0)),
    Entry("clause-lns", "clause_neighbourhood.ClauseLns", "auto copied remote",
          1e5,   1 / 16, (   0,    0,    2,    2,    0,    0,    0,    0)),
    Entry("lns", "neighbourhood.Lns", "auto late copied remote",
          1e5,   1 / 16, (   0,    0,    1,    1,    0, 1.25,    0,    2)),
    Entry("recovered", "recovered.Recovered", "auto dlm local late",
          5e4,   1 / 8,  ( 0.2,    0,    2,    0,    0,    0,    0,    0)),
    Entry("branching", "branching.Branching", "auto",
          1e5,   1 / 8,  (   0,    1,    1,    0,    0,    1,    0,    0)),
    Entry("highs", "mip.Mip", "auto whole late",
          1e8,   1 / 2,  (   0,    2,    3,    3,  0.1,  0.8,  0.8,  1.2)),
]
OTHER = Entry("", "", "whole", 1e5, 1 / 8, (4,) * len(KINDS))
# fmt: on
BY_CLASS = {str(entry.home).rpartition(".")[2]: entry for entry in ENGINES}

# The tactics and moves that ``--without`` can name, by engine. Each knows its own name.
TACTICS = {
    "satisfy": "additive-decay transfer fast-smoothing slow-smoothing fastest-smoothing walk "
    "walksat adaptive-period own-assignments feedback",
    "cdcl": "phases evidence",
    "minimise": "cost-bound tight-cost-bound clause-weighting annealing soft-weighting regions",
    "cover": "pricing",
    "cut": "slack",
    "rows": "pair-moves patient-cost greedy-start free-descent ejection-chains",
    "jumps": "jump-chains",
    "lns": "vertex repair kernel support price sequence tight crossover",
}
PARTS = [entry.part for entry in ENGINES if entry.words] + " ".join(TACTICS.values()).split()


def entry_of(kind: type[Engine]) -> Entry:
    """That of the class, or of the nearest that it derives from."""
    found = (BY_CLASS[base.__name__] for base in kind.__mro__ if base.__name__ in BY_CLASS)
    return next(found, OTHER)._replace(home=kind)


def entries_for(settings: Settings) -> list[Entry]:
    if unknown := sorted(settings.without.difference(PARTS)):
        raise UsageError(f"without names {unknown[0]!r}, which is none of {', '.join(PARTS)}")
    has_cluster = settings.scheduler is not None
    return ENGINES[:has_cluster] + [
        entry
        for entry in ENGINES
        if settings.algorithm in entry.words.split()
        and entry.part not in settings.without
        and not (has_cluster and "local" in entry.words)
        and (not settings.is_on_cluster or "local" in entry.words or "remote" in entry.words)
    ]
