"""One engine at a time, in this process or in a worker."""

from dlmsat._base import Budget
from dlmsat.sat._core import Formula
from dlmsat.sat.incremental import Incremental
from dlmsat.sat.settings import Settings


def alone(kind, formula, once=True, **options):
    settings = Settings(**options)
    settings.once = once
    formula = formula if isinstance(formula, Formula) else Formula(formula)
    return Incremental(formula, settings, kinds=[kind])


def opened(kind, formula, isolated=False, **options):
    """The engine, ready for turns, and its incumbent."""
    solver = alone(kind, formula, **options)
    solver.catch_up(Budget())
    solver.incumbent.begin([], Budget())
    return kind(solver.incumbent, isolated), solver.incumbent


def worker_of(solver, kind):
    placed = (record.engine for record in solver.scheduler.records)
    return next(each._worker for each in placed if isinstance(getattr(each, "_engine", 0), kind))
