"""The engines. To add one, write a subclass of :class:`Engine` and name it here."""

from importlib import import_module
from typing import TYPE_CHECKING

from dlmsat._core import is_plain

if TYPE_CHECKING:
    from dlmsat._core import Formula
    from dlmsat.engines.bases.engine import Engine
    from dlmsat.task.settings import Settings

# For plain and for weighted formulas, each engine and the algorithms that it is a part of. Among
# equals the first goes first. Names stand in for the classes, so a run imports only its own.
PLAIN = {
    "encoding.Encoding": "auto dlm",
    "satisfy.Satisfy": "auto dlm a1 a2 a3 greedy",
    "row_search.Rows": "auto dlm",
    "cdcl.Cdcl": "auto",
    "recovered.Recovered": "auto dlm",
    "branching.Branching": "auto",
    "mip.Mip": "auto",
}
WEIGHTED = {
    "encoding.Encoding": "auto dlm",
    "minimise.Minimise": "auto dlm a2",
    "satisfy.Satisfy": "auto dlm",
    "row_search.Rows": "auto dlm",
    "fixing.Fixing": "auto dlm",
    "simplifier.Simplifier": "auto dlm",
    "cores.Cores": "auto",
    "relaxation.Relaxation": "auto dlm",
    "perturbing.Perturbing": "auto dlm",
    "cdcl.Cdcl": "auto",
    "linear_search.LinearSearch": "auto",
    "neighbourhood.Lns": "auto",
    "recovered.Recovered": "auto dlm",
    "branching.Branching": "auto",
    "mip.Mip": "auto",
}

# A cluster takes the place of these.
LOCAL = ("minimise.", "perturbing.", "recovered.", "row_search.", "satisfy.")


def engine_named(name: str) -> "type[Engine]":
    module, _, attribute = name.partition(".")
    kind: type[Engine] = getattr(import_module(f"dlmsat.engines.{module}"), attribute)
    return kind


def engines_for(formula: "Formula", settings: "Settings") -> "list[type[Engine]]":
    table = WEIGHTED if formula.weighted else PLAIN
    names = [name for name in table if settings.algorithm in table[name].split()]
    names = [name for name in names if name != "encoding.Encoding" or not is_plain(formula)]
    if settings.scheduler is None:
        return list(map(engine_named, names))
    from dlmsat.portfolio.parallel.cluster import Cluster

    return [Cluster, *(engine_named(name) for name in names if not name.startswith(LOCAL))]
