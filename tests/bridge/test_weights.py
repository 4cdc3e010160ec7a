"""Weights of every type and size: exact where they fit, rounded down where not, and never lost."""

import copy
import decimal
import io
import itertools
import math
import operator
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.formula import WCNF

import dlmsat
from dlmsat._core import Formula, count_remainders, decimals_of, whole_total, whole_weights
from dlmsat.common.errors import InputError
from dlmsat.formats.answer import Answer
from dlmsat.formats.check import WrongAnswer, check
from dlmsat.model.costs import as_given, as_stored
from dlmsat.model.decimals import Cost

pytestmark = pytest.mark.filterwarnings("error::dlmsat.common.errors.InputWarning")

MOST = 2**63 - 1
long_decimals = st.builds("{}e{}".format, st.integers(0, 10**45), st.integers(-60, 20))
weights = (
    st.floats(0, allow_infinity=False)
    | st.floats(0, 10)
    | st.integers(0, 2**60)
    | st.integers(2**63, 2**130)
    | long_decimals.map(Decimal)
)


def added(numbers):
    formula = Formula(weighted=True)
    for variable, weight in enumerate(numbers, 1):
        formula.add_clause([variable], weight)
    return formula


def from_pysat(numbers):
    wcnf = WCNF()
    wcnf.soft, wcnf.wght = [[variable] for variable in range(1, len(numbers) + 1)], list(numbers)
    return dlmsat.read(wcnf)


def from_text(numbers, style="e"):
    words = (f"{weight:{style}}" if isinstance(weight, Decimal) else weight for weight in numbers)
    lines = (f"{word} {variable} 0\n" for variable, word in enumerate(words, 1))
    return dlmsat.read(io.StringIO(f"p wcnf {len(numbers)} {len(numbers)}\n" + "".join(lines)))


def cost_at(formula, bits):
    return formula.evaluate(bytes([0, *bits]))


def unit_of(formula):
    return Fraction(10) ** -decimals_of(formula)


def answer_of(cost, bits):
    answer = Answer()
    for line in (f"o {cost}", "s SATISFIABLE", "v " + "".join(map(str, bits))):
        answer.add_line(line)
    return answer


SOURCES = [added, from_pysat, from_text]


@pytest.mark.parametrize("source", SOURCES)
@given(st.lists(weights, min_size=1, max_size=4))
def test_weights_are_rounded_down_and_costs_stay_true(source, numbers):
    formula = source(numbers)
    exact = [Fraction(str(weight)) for weight in numbers]
    assert (formula.weights(), formula.total_weight) == (exact, sum(exact))
    assert whole_weights(formula) == [weight // unit_of(formula) for weight in exact]
    assert not count_remainders(formula) or whole_total(formula) > 9 * 10**17
    copies = [formula, copy.copy(formula), pickle.loads(pickle.dumps(formula))]
    for bits in itertools.product([0, 1], repeat=len(numbers)):
        due = sum(weight for weight, bit in zip(exact, bits, strict=True) if not bit)
        [cost] = {cost_at(each, bits) for each in copies}
        assert cost == due == check(formula, answer_of(f"{Decimal(cost):f}", bits)).cost


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize(
    ("numbers", "stored", "unit"),
    [
        ([3, 2.0], [3, 2], 1),
        ([MOST, 0.0, MOST], [MOST, 0, MOST], 1),
        ([1 / 3, 100], [3333333333333333, 10**18], Decimal("1e-16")),
        ([1e-300, 2.5e-300], [10, 25], Decimal("1e-301")),
        ([1e300, 2.5e300], [10**18, 25 * 10**17], Decimal("1e282")),
    ],
)
def test_what_fits_is_not_rounded(source, numbers, stored, unit):
    formula = source(numbers)
    assert (whole_weights(formula), unit_of(formula), count_remainders(formula)) == (
        stored,
        unit,
        0,
    )


@pytest.mark.parametrize(
    ("weight", "meaning"),
    [
        (np.float16(0.1), "0.1"),
        (np.float32(0.1), "0.1"),
        (np.float64(1e300), "1e300"),
        (np.longdouble("0.125"), "0.125"),
        (np.uint8(200), "200"),
        (np.array(0.5), "0.5"),
        (-0.0, "0"),
        (np.uint64(2**63), str(2**63)),
        pytest.param(10**5000, "1e5000", id="5001 digits"),
        (Decimal(10**30), "1e30"),
        (Decimal("1e-9999"), "1e-9999"),
        (Fraction(10**30), "1e30"),
        (Fraction(1, 2**200), f"{5**200}e-200"),
        (Fraction(1, 3), "0." + "3" * 40),
    ],
)
def test_each_type_of_number(weight, meaning):
    assert cost_at(added([weight]), [0]) == Decimal(meaning)


@pytest.mark.parametrize(
    "weight",
    [
        -1,
        -0.5,
        Fraction(-1, 3),
        math.nan,
        math.inf,
        Decimal("NaN"),
        Decimal("1e10000"),
        "3",
        b"3",
        True,
        np.True_,
        1j,
        [1],
    ],
)
def test_a_bad_weight_is_named_and_changes_nothing(weight):
    formula = added([0.5])
    with pytest.raises(InputError, match=r"clause 2: .*the weight"):
        formula.add_clause([2], weight)
    assert formula.__reduce__() == added([0.5]).__reduce__()


def test_a_bad_clause_restates_nothing():
    formula = added([5])
    with pytest.raises(InputError, match="clause 2: 0 is not a literal"):
        formula.add_clause([0], 1e300)
    assert (whole_weights(formula), unit_of(formula)) == ([5], 1)


def test_only_a_file_of_64_bit_integers_has_a_limit_on_their_sum(tmp_path):
    with pytest.raises(InputError, match="sum of the weights"):
        from_text([MOST, MOST, 1])
    added([MOST, MOST, 1]).write(tmp_path / "f.wcnf")
    for formula in from_text([MOST, MOST, 1.0]), dlmsat.read(tmp_path / "f.wcnf"):
        assert cost_at(formula, [0, 0, 0]) == 2**64 - 1


def test_a_file_may_spell_out_every_digit_of_a_double():
    numbers = [Decimal.from_float(weight) for weight in (5e-324, 0.1, 1.5e308)]
    assert cost_at(from_text(numbers, ".1074f"), [0, 0, 0]) == sum(map(Fraction, numbers))


def test_top_is_compared_in_every_digit():
    top = "0.1" + "0" * 70
    text = f"p wcnf 1 3 {top}2\n{top}1 1 0\n{top}2 1 0\n{top}21 1 0\n"
    with pytest.warns(dlmsat.InputWarning, match="above the header's top"):
        assert dlmsat.read(io.StringIO(text)).weights() == [Decimal(f"{top}1"), None, None]


def test_bounds_and_targets_change_units():
    large, small = added([1e300, 2e300]), added([0.25, 3])
    assert as_given(3, large) == Decimal("3e282")
    assert [as_stored(cost, large) for cost in (5, 3.9e282, math.inf)] == [0, 3, 3 * 10**18]
    assert [as_stored(cost, small) for cost in (1, Decimal("0.259"), 0.29, 9)] == [100, 25, 29, 325]
    assert type(cost_at(added([3]), [0])) is int


def test_a_released_pickle_loads():
    formula = pickle.loads(
        b"cdlmsat.sat._core\nrestore_formula\np0\n((lp1\n(lp2\nI1\naI2\naa(lp3\nI-1\naa(lp4\nNaI25"
        b"\naI2\nI01\nI2\ntp5\nRp6\n."
    )
    assert (list(formula), cost_at(formula, [1, 0])) == ([[1, 2], [-1]], Decimal("0.25"))


def test_the_check_sees_what_rounding_hides():
    formula = added([1e300, 1e-300])
    with pytest.raises(WrongAnswer, match="but the model costs"):
        check(formula, answer_of(0, [1, 0]))
    with pytest.raises(WrongAnswer, match="variable 2 has no value"):
        check(formula, answer_of(0, [1]))
    assert check(formula, answer_of("1e-300", [1, 0])).cost == Decimal("1e-300")


def test_the_command_prints_a_cost_that_check_verifies(command, tmp_path):
    path = tmp_path / "f.wcnf"
    path.write_text("h -1 0\nh -2 0\n1e300 1 0\n1e-300 2 0\n")
    solved = command(path)
    assert f"o 1{'0' * 300}.{'0' * 299}1\n" in solved.stdout
    assert (solved.returncode, solved.stderr) == (30, "")
    assert command("check", path, "-", input=solved.stdout).returncode == 0


@pytest.mark.parametrize("other", [0.5, np.float32(0.5), np.float64(0.5), np.longdouble(0.5)])
@pytest.mark.parametrize("name", ["add", "sub", "mul", "truediv", "mod", "pow", "lt", "eq", "ge"])
def test_a_cost_mixes_with_floats(name, other):
    operation = getattr(operator, name)
    assert operation(Cost("2.25"), other) == operation(2.25, 0.5)
    assert operation(other, Cost("2.25")) == pytest.approx(operation(0.5, 2.25))


def test_a_cost_is_still_a_decimal():
    cost = Cost("0.1")
    assert cost == Decimal("0.1") == pickle.loads(pickle.dumps(cost)) and cost in {Decimal("0.1")}
    assert cost == 0.1 == pytest.approx(cost) and cost == pytest.approx(0.1 + 1e-9)
    assert math.isclose(cost, 0.1) and cost != 0.2 and cost != "0.1"
    assert 0.0 < Cost("1e-400") < Cost("1e400") < math.inf and cost < np.int64(1)
    assert cost + Fraction(1, 3) == Fraction(13, 30)
    results = [1 - cost, cost * np.int64(2), Decimal(1) / cost, -cost, abs(cost), round(cost, 3)]
    assert {type(result) for result in [*results, copy.deepcopy(cost)]} == {Cost}
    assert results == [Decimal(word) for word in ("0.9", "0.2", "10", "-0.1", "0.1", "0.1")]


def test_the_hosts_decimal_context_is_ignored():
    due = Fraction(10**300) + Fraction("0.3333333333333333")
    with decimal.localcontext(prec=3, Emax=9, traps=[decimal.Inexact, decimal.FloatOperation]):
        formula = added([1e300, 1 / 3])
        cost = cost_at(formula, [0, 0])
        assert sum([cost, cost]) - cost == due and cost > 0.5
        assert check(formula, answer_of(f"{cost:f}", [0, 0])).cost == due
        assert as_stored(cost, formula) == 10**18 - 1  # one remainder could hide a unit
