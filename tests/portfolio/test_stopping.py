"""Each phase before the search ends with the budget, and takes no more memory than it needs."""

import io

import pytest

from dlmsat import Formula
from dlmsat._core import parse_opb
from dlmsat.common._base import Budget, Stopped
from dlmsat.model.lowering import Lowering
from dlmsat.portfolio.clashes import groups, tester
from dlmsat.portfolio.clashes.explaining import clash_in
from dlmsat.task.settings import Settings


@pytest.mark.parametrize(
    "text", ["min: -1 a b c;", "+0.5 a +1 b >= 1;", "soft: ; [2] a + b + c >= 2;", "2 a b >= 1;"]
)
def test_reading_a_single_statement(text):
    with pytest.raises(Stopped):
        parse_opb(io.BytesIO(text.encode()), Budget(0))


def test_explaining_takes_no_memory_for_unused_numbers():
    high = 200_000_000
    formula = Formula([[1, 2]])
    formula.add_atleast([1, 5, high], 2, label="many")
    formula.add_atmost([1, 5, high], 1, label="few")
    assert groups.without_gaps(formula, Budget()).variables == 4
    assert clash_in(formula, Settings(), Budget()) == ["many", "few"]


def test_lowering():
    formula = Formula()
    formula.add_atleast([1, 2, 3], 2, weight=1)
    with pytest.raises(Stopped):
        Lowering(formula, Budget(0))


def test_explaining_encodes_no_long_row_in_the_callers_process(monkeypatch):
    monkeypatch.setattr(tester, "encode", None)
    monkeypatch.setattr("dlmsat.engines.backends.farkas.MOST_TERMS_IN_PROCESS", 0)
    formula, count = Formula(), 5000
    formula.add_linear([1 + 37 * x % 1000 for x in range(count)], upper=9 * count, label="budget")
    formula.add_atleast(range(1, count + 1), count - 5, label="nearly all")
    assert clash_in(formula, Settings(), Budget()) == ["budget", "nearly all"]
    assert clash_in(formula, Settings(), Budget(0)).status == "UNKNOWN"
