"""One engine at a time, in this process or in a worker."""

from dlmsat._core import Formula
from dlmsat.common._base import Budget
from dlmsat.portfolio import policy
from dlmsat.portfolio.incremental import Incremental
from dlmsat.portfolio.reporting import result_of
from dlmsat.task.settings import Settings


def alone(kind, formula, once=True, **options):
    settings = Settings(**options)
    settings.once = once
    formula = formula if isinstance(formula, Formula) else Formula(formula)
    return Incremental(formula, settings, kinds=[kind])


def solved(solver):
    solver.solve(Budget())
    return solver.result()


def opened(kind, formula, isolated=False, **options):
    """The engine, ready for turns, and its incumbent."""
    solver = alone(kind, formula, **options)
    solver.catch_up(Budget())
    solver.task.begin([], Budget())
    return kind(solver.task, isolated), solver.incumbent


def result_in(engine):
    return result_of(engine.incumbent, engine.task.limits, 0)


def worker_of(solver, kind):
    placed = (record.engine for record in solver.scheduler.records)
    own = next(each for each in placed if isinstance(getattr(each, "_engine", 0), kind))
    return own._proxy.worker


def set_share(monkeypatch, part, share):
    """Have the policy give this part the first share ``share(task, record)`` while it has work."""
    usual = policy.first_share

    def first_share(record, has_verdict):
        if record.entry.part != part:
            return usual(record, has_verdict)
        return share(record.engine.task, record) if record.engine.has_work() else 0

    monkeypatch.setattr(policy, "first_share", first_share)
