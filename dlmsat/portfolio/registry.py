"""The engines, each declared once. To add one, write a subclass of ``Engine`` and give it a line."""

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
        view: ``"matrix"`` if it takes integers and reals as they are, and else ``"clauses"``.
        shares: Its first share on each of the ``KINDS`` of formula.
        turn, growth: A turn is this work, plus ``growth`` times the engine's work in the call.
        algorithms: Those that it is a part of.
        flags: It is ``local`` if a cluster takes its place, and ``late`` if easy formulas go without it.
    """

    part: str
    home: str | type[Engine]
    view: str
    shares: tuple[float, ...]
    turn: float
    growth: float
    algorithms: str
    flags: str = ""

    def share_on(self, kind: str) -> float:
        return self.shares[KINDS.index(kind)]

    def load(self) -> type[Engine]:
        if not isinstance(self.home, str):
            return self.home
        module, _, name = self.home.partition(":")
        kind: type[Engine] = getattr(import_module(f"dlmsat.{module}"), name)
        return kind


ALL, DLM = "auto dlm a1 a2 a3 greedy", "auto dlm"

# Among equals the first goes first. Turns grow fastest where a pause costs most: it restarts CaDiCaL.
# fmt: off
ENGINES = [
    #                                                                  sat count. clauses cover large rows mixed
    Entry("cluster",       "portfolio.parallel.cluster:Cluster", "clauses", (3, 3, 4, 4, 4, 4, 0), 1e6, 0, ""),
    Entry("minimise",      "engines.minimise:Minimise",     "clauses", (0, 0, 4, 16, 16, 0, 0), 5e4, 1 / 8, f"{DLM} a2", "local"),
    Entry("cover",         "engines.cover:Cover",           "clauses", (0, 0, 0, 16, 16, 0, 0), 5e4, 1 / 8, DLM, "local"),
    Entry("cut",           "engines.cut:Cut",               "clauses", (0, 0, 0, 16, 16, 0, 0), 5e4, 1 / 8, DLM, "local"),
    Entry("satisfy",       "engines.satisfy:Satisfy",       "clauses", (3, 0, 6, 6, 6, 0, 0), 5e4, 1 / 8, ALL, "local"),
    Entry("rows",          "engines.row_search:Rows",       "clauses", (0, 12, 6, 0, 0, 6, 0), 5e4, 1 / 8, DLM, "local"),
    Entry("encoding",      "engines.encoding:Encoding",     "matrix",  (0, 0, 0, 0, 0, 0, 6), 1e6, 1 / 8, DLM),
    Entry("fixing",        "engines.fixing:Fixing",         "clauses", (0, 0, 4, 4, 4, 4, 0), 1e5, 1 / 8, DLM, "late"),
    Entry("simplifier",    "engines.simplifier:Simplifier", "clauses", (0, 0, 4, 4, 4, 4, 0), 1e5, 1 / 8, DLM, "late"),
    Entry("rc2",           "engines.cores:Cores",           "clauses", (0, 0, 3, 3, 0.03, 0.4, 0), 1e5, 1 / 16, "auto"),
    Entry("relaxation",    "engines.relaxation:Relaxation", "clauses", (0, 0, 1, 4, 4, 1.5, 0), 1e6, 1 / 8, DLM, "late"),
    Entry("perturbation",  "engines.perturbing:Perturbing", "clauses", (0, 0, 0, 0, 0, 3, 0), 1e6, 1 / 8, DLM, "local late"),
    Entry("cdcl",          "engines.cdcl:Cdcl",             "clauses", (3, 4, 6, 6, 6, 1.5, 0), 1e6, 0.3, "auto"),
    Entry("partner",       "solvers.partner:Partner",       "clauses", (3, 4, 0, 0, 0, 0, 0), 5e5, 0.5, ""),
    Entry("linear-search", "engines.linear_search:LinearSearch", "clauses", (0, 0, 6, 0, 0, 0.6, 0), 1e5, 1 / 16, "auto"),
    Entry("clause-lns",    "engines.clause_neighbourhood:ClauseLns", "clauses", (0, 0, 2, 2, 0, 0, 0), 1e5, 1 / 16, "auto"),
    Entry("lns",           "engines.neighbourhood:Lns",     "matrix",  (0, 0, 4, 4, 0, 5, 4), 1e5, 1 / 16, "auto"),
    Entry("recovered",     "engines.recovered:Recovered",   "clauses", (0.2, 0, 2, 0, 0, 0, 0), 5e4, 1 / 8, DLM, "local late"),
    Entry("branching",     "engines.branching:Branching",   "clauses", (0, 1, 1, 0, 0, 1, 0), 1e5, 1 / 8, "auto"),
    Entry("highs",         "engines.mip:Mip",               "matrix",  (0, 2, 3, 3, 0.1, 1.5, 6), 1.5e8, 1 / 2, "auto"),
]
OTHER = Entry("", "", "clauses", (4,) * len(KINDS), 1e5, 1 / 8, "")
# fmt: on
BY_CLASS = {str(entry.home).partition(":")[2]: entry for entry in ENGINES}

# The tactics and moves that ``--without`` can name, by engine. Each knows its own name.
TACTICS = {
    "satisfy": "additive-decay transfer fast-smoothing slow-smoothing fastest-smoothing walk walksat "
    "adaptive-period own-assignments feedback",
    "cdcl": "phases evidence",
    "minimise": "cost-bound tight-cost-bound clause-weighting annealing slow-soft-weighting "
    "even-soft-weighting tabu regions",
    "cover": "pricing rota",
    "cut": "slack",
    "rows": "pair-moves patient-cost greedy-start free-descent ejection-chains circuit-inputs",
    "lns": "vertex region kernel support connection price repair",
}
PARTS = [entry.part for entry in ENGINES if entry.algorithms] + " ".join(TACTICS.values()).split()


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
        if settings.algorithm in entry.algorithms.split()
        and entry.part not in settings.without
        and not (has_cluster and "local" in entry.flags)
    ]
