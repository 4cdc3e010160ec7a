"""Pickles that earlier releases wrote."""

import pickle
from pathlib import Path

import pytest

from dlmsat import InputError, Result, solve

STORED = Path(__file__).parent / "stored"


def test_version_1_opens_whole():
    kept = pickle.loads((STORED / "version-1.pickle").read_bytes())
    assert kept["counting"].solve([3]) and not kept["counting"].solve([1, 2])
    assert kept["weighted"].solve([1]) and not kept["weighted"].solve([3])
    assert not kept["weighted"].solve([1, 2]) and kept["weighted"].supports_atmost()
    assert (kept["result"].cost, kept["result"].exact) == (1, False)
    assert solve(kept["formula"]).cost == 3


def test_version_2_opens_whole():
    kept = pickle.loads((STORED / "version-2.pickle").read_bytes())
    kept["cents"].add_clause([-1], 3)
    assert (kept["cents"].weights(), kept["result"].cost) == ([None, 0.25, 3, 3], 0.25)
    result = solve(kept["rounded"])
    assert (result.status, result.cost, result.value(102)) == ("OPTIMUM FOUND", 71, False)
    assert kept["rounded"].weights() == [10**20, 1, 50, 70]


def test_version_3_opens_whole():
    kept = pickle.loads((STORED / "version-3.pickle").read_bytes())
    for result in kept["result"], solve(kept["program"]):
        assert (result.cost, result.value("n"), result.value("b")) == (15, 5, False)
    result = solve(kept["soft"])
    assert (result.cost, result.given_up_labels, result.value("c")) == (2.5, ["few"], True)


def test_a_newer_result_is_refused():
    with pytest.raises(InputError, match="version 9"):
        Result(0).__setstate__({"version": 9})
