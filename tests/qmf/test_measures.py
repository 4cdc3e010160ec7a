import csv

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qmf_helpers import measures_by_quadrature
from scipy.signal import firwin, remez

from dlmsat.common._base import Budget
from dlmsat.common.errors import InputError, UsageError
from dlmsat.qmf import Measures, johnston, measure
from dlmsat.qmf.problem import Problem

FILTERS = {
    "least squares, 8": johnston(8, 0.14),
    "least squares, 30": johnston(30, 0.05, weight=3),
    "least squares, 128": johnston(128, 0.02),
    "energies of 1e-12": johnston(32, 0.2),
    "window": firwin(40, 0.52),
    "equiripple": remez(26, [0, 0.21, 0.3, 0.5], [1, 0]),
}


@pytest.mark.parametrize("name", FILTERS)
def test_measures_agree_with_quadrature(name):
    taps = FILTERS[name]
    np.testing.assert_allclose(measure(taps), measures_by_quadrature(taps), rtol=1e-6)


@settings(max_examples=15)
@given(count=st.integers(5, 24), seed=st.integers(0, 1000))
def test_disturbed_filters_agree_with_quadrature(count, seed):
    noise = np.random.default_rng(seed).normal(size=2 * count) * 2e-4
    taps = johnston(2 * count, 0.04) + noise + noise[::-1]
    taps /= taps.sum()
    np.testing.assert_allclose(measure(taps), measures_by_quadrature(taps), rtol=1e-5)


def test_measures_agree_with_the_table(shared):
    folder = shared / "benchmarks" / "qmf"
    rows = list(csv.DictReader((folder / "metrics.csv").read_text().splitlines()))
    assert len(rows) == 14
    for row in rows:
        taps = np.loadtxt(next(folder.glob(f"*/{row['name']}.txt")))
        expected = [float(row[name]) for name in Measures._fields]
        np.testing.assert_allclose(measure(taps), expected, rtol=1e-4, err_msg=row["name"])


def test_two_taps_reconstruct_perfectly_and_have_no_bands():
    assert measure([1, 1]) == pytest.approx([0, 0, 0, 0, 0, np.pi], abs=1e-6)


@pytest.mark.parametrize("gain", [2**0.5, 2, 0.5, -1, 2**15, 1000, 2**-40])
def test_a_customary_gain_is_divided_out_exactly(gain):
    taps = johnston(24, 0.06)
    assert measure(gain * taps) == pytest.approx(measure(taps), rel=1e-9)


@pytest.mark.parametrize("gain", [3.7, 1.02, 0.9, -77.0])
def test_any_other_gain_is_estimated(gain):
    taps = johnston(24, 0.06)
    assert measure(gain * taps) == pytest.approx(measure(taps), rel=0.01)


@pytest.mark.parametrize(
    ("taps", "cause"),
    [
        (firwin(31, 0.5), "even number of taps .* not 31"),
        ([], "not 0"),
        (firwin(514, 0.5), "from 2 to 512"),
        ([0.1, 0.4, 0.4, 0.2], "tap 1 is 0.1 but tap 4 is 0.2"),
        (johnston(16, 0.1)[8:], "half of the taps"),
        (johnston(16, 0.1) * (-1) ** np.arange(16), "antisymmetric"),
        (firwin(32, 0.2), "quarter of the sampling rate"),
        (firwin(32, 0.8), "quarter of the sampling rate"),
        ([1, -1, -1, 1], "not a low-pass"),
        ([0, 0], "no usable gain"),
        ([1e300, 1e300], "no usable gain"),
        ([0.5, np.nan], "coefficient 2 is not a finite"),
        ([1j, 1j], "real numbers"),
        (["a", "b"], "real numbers"),
        (np.ones((4, 4)), "one row"),
    ],
)
def test_other_filters_are_refused(taps, cause):
    with pytest.raises(InputError, match=cause):
        measure(taps)


def test_gradients_agree_with_finite_differences():
    taps = johnston(20, 0.06)
    problem, half = Problem(10, np.array(measure(taps)), Budget()), taps[10:]
    differences = [
        (problem.linearise(half + step).values - problem.linearise(half - step).values) / 2e-8
        for step in 1e-8 * np.eye(10)
    ]
    gradients = problem.linearise(half).gradients
    np.testing.assert_allclose(gradients, np.transpose(differences), rtol=1e-4, atol=1e-4)


def test_johnstons_method_comes_close_to_his_table(shared):
    published = np.loadtxt(shared / "benchmarks" / "qmf" / "published" / "32C.txt")
    np.testing.assert_allclose(johnston(32, 0.0625, weight=2), published, atol=1e-3)


def test_a_heavier_stopband_trades_reconstruction_for_attenuation():
    light, heavy = (measure(johnston(24, 0.05, weight=weight)) for weight in (1, 10))
    assert heavy.Es < light.Es and heavy.Er > light.Er


@pytest.mark.parametrize(
    ("taps", "transition", "weight"),
    [(31, 0.1, 1), (2, 0.1, 1), (16.0, 0.1, 1), (16, 0, 1), (16, 0.25, 1), (16, 0.1, 0)],
)
def test_a_bad_specification_is_refused(taps, transition, weight):
    with pytest.raises(UsageError):
        johnston(taps, transition, weight=weight)
