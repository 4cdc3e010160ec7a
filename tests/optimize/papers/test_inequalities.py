"""Wah and Wang's example, by the script that prints its table."""

import importlib

import numpy as np
import pytest

from dlmsat.optimize.papers.novel.settings import Settings


@pytest.fixture
def course(request, monkeypatch):
    monkeypatch.syspath_prepend(request.config.rootpath)
    script = importlib.import_module("scripts.benchmarks.nonlinear.inequalities")
    fixed = Settings(adaptive=False, conversion=False, iterations=400)
    return lambda **changes: script.course(fixed._replace(**changes))


def test_slack_variables_diverge_oscillate_or_converge_by_the_weight(course):
    assert course(inequalities="slack", weight=1).diverged
    assert np.ptp(course(inequalities="slack", weight=1 / 5).objectives[300:]) > 5
    calm = course(inequalities="slack", weight=1 / 15)
    assert calm.converged and calm.objectives[-1] == pytest.approx(-11.25)


@pytest.mark.parametrize("weight", [1, 1 / 5, 1 / 15])
def test_maxq_closes_in_from_outside_at_every_weight(course, weight):
    violations = course(weight=weight).violations[300:]
    assert (np.diff(violations) < 0).all() and 0 < violations[-1] < 0.05


def test_an_adaptive_weight_and_conversion_finish_what_maxq_creeps_up_to(course):
    assert not course(weight=0.1).converged
    assert not course(weight=0.1, conversion=True).converged
    both = course(weight=0.1, conversion=True, adaptive=True)
    assert both.converged and both.objectives[-1] == pytest.approx(-11.25)


def test_an_adaptive_weight_rescues_slack_variables(course):
    assert course(inequalities="slack", weight=1, adaptive=True).converged
