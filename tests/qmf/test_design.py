import numpy as np
import pytest
from qmf_helpers import fewest_terms, measures_by_quadrature

from dlmsat.common._base import Budget
from dlmsat.common.errors import InputError, UsageError
from dlmsat.qmf import design, johnston, measure
from dlmsat.qmf.digits import Words
from dlmsat.qmf.multiplierless import booth_starts, climb
from dlmsat.qmf.problem import Problem

REFERENCE = johnston(16, 0.06)


def checked_ratios(bank):
    """The ratios by quadrature, which must be the ones that the design reports."""
    ratios = measures_by_quadrature(bank.coefficients) / measures_by_quadrature(bank.reference)
    np.testing.assert_allclose(bank.ratios, ratios, rtol=1e-6)
    return ratios


def assert_multiplierless(bank, terms):
    assert max(map(fewest_terms, bank.integers)) <= terms
    assert max(map(abs, bank.integers)) < 2 ** (bank.word_length - 1)
    np.testing.assert_allclose(bank.coefficients * bank.scale, bank.integers, rtol=1e-12)


@pytest.mark.parametrize(
    ("name", "most"),
    [("16A", 0.986), ("16B", 0.9855), ("24C", 0.90), ("32C", 0.959), ("64D", 0.6755)],
)
def test_published_filters_are_improved(shared, name, most):
    bank = design(shared / "benchmarks" / "qmf" / "published" / f"{name}.txt")
    ratios = checked_ratios(bank)
    assert bank.success and ratios[0] <= most and ratios[1:].max() <= 1


@pytest.mark.parametrize(
    ("file", "terms", "most"), [("published/64D.txt", 6, 0.70), ("unverified/32E.txt", 3, 0.75)]
)
def test_the_multiplierless_designs_of_the_thesis_are_beaten(shared, file, terms, most):
    bank = design(shared / "benchmarks" / "qmf" / file, bits=terms, tries=1)
    ratios = checked_ratios(bank)
    assert bank.success and ratios[0] <= most and ratios[1:].max() <= 1 + 1e-7
    assert_multiplierless(bank, terms)


def test_a_specification_starts_from_johnstons_design():
    bank = design(taps=16, transition=0.06)
    np.testing.assert_array_equal(bank.reference, REFERENCE)
    assert bank.success and checked_ratios(bank)[0] < 0.99
    assert bank.integers is None


def test_bounds_trade_against_the_reconstruction_error():
    tight, plain, loose = (design(REFERENCE, bounds={"Es": ratio}) for ratio in (0.95, 1, 1.2))
    assert tight.success and loose.success
    assert checked_ratios(tight)[2] <= 0.95 and 1 < loose.ratios.Es <= 1.2
    assert loose.ratios.Er < plain.ratios.Er < tight.ratios.Er


def test_a_far_optimum_is_kept_though_the_descent_runs_out_of_iterations():
    loose = dict.fromkeys(["Ep", "Es", "delta_p", "delta_s", "Tt"], 2)
    bank = design(johnston(16, 0.1), bounds=loose)
    assert bank.success and bank.ratios.Er < 0.01


def test_more_taps_than_the_reference_has():
    bank = design(REFERENCE, taps=24)
    assert len(bank.coefficients) == 24 and bank.success and checked_ratios(bank)[0] < 0.2


@pytest.mark.parametrize(
    "settings", [{"bounds": {"Tt": 0.3}}, {"bits": 1, "word_length": 6, "tries": 1}]
)
def test_a_missed_bound_is_named_with_its_amount(settings):
    bank = design(taps=8, transition=0.1, **settings)
    assert not bank.success
    excess = {name: getattr(bank.ratios, name) / bound - 1 for name, bound in bank.bounds.items()}
    assert bank.missed == {name: share for name, share in excess.items() if share > 0}
    assert measure(bank.reference) == bank.reference_measures


@pytest.mark.parametrize(("terms", "length"), [(1, 2), (2, 9), (3, 12), (20, 32)])
def test_terms_and_word_length_are_kept(terms, length):
    bank = design(taps=8, transition=0.12, bits=terms, word_length=length, tries=1)
    assert bank.word_length == length
    assert_multiplierless(bank, terms)


def test_dlm_meets_the_bounds_that_booths_recoding_misses():
    problem = Problem(8, np.array(measure(REFERENCE)) * [1, 1, 1, 1, 1, 1.005], Budget())
    words = Words(3, 11)
    start = next(booth_starts(problem, words, REFERENCE[8:], 1))
    end = climb(problem, words, start, 2000, np.random.default_rng(0))
    assert not start.feasible and end.feasible and end.engine == "dlm"
    assert max(map(fewest_terms, end.integers.tolist())) <= 3


def test_the_published_method_takes_no_help_from_the_rounding():
    bank = design(REFERENCE, bits=3, method="dlm", tries=2)
    assert bank.engine in ("booth", "dlm")
    assert_multiplierless(bank, 3)


@pytest.mark.filterwarnings("error")
def test_a_filter_that_reconstructs_perfectly_has_a_finite_merit():
    found = Problem(2, np.full(6, 4.0), Budget()).candidate(np.array([0.5, 0]), "booth")
    assert found.feasible and np.isfinite(found.merit)


def test_a_seed_gives_one_design():
    first, second = (design(taps=8, transition=0.1, bits=3, tries=1, seed=5) for _ in range(2))
    assert (first.integers, first.scale) == (second.integers, second.scale)


def test_no_time_still_gives_a_design():
    assert design(REFERENCE, time_limit=0).engine == "reference"
    bank = design(REFERENCE, bits=3, tries=10**6, time_limit=0)
    assert bank.engine == "booth"
    assert_multiplierless(bank, 3)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"reference": None, "taps": 16}, "both the taps and the transition"),
        ({"transition": 0.1}, "one was given"),
        ({"taps": 15}, "must be even"),
        ({"bits": 0}, "number of bits"),
        ({"bits": 2.5}, "number of bits"),
        ({"bits": 3, "word_length": 33}, "word length"),
        ({"word_length": 12}, "needs bits"),
        ({"method": "novel"}, "auto or dlm"),
        ({"tries": 0}, "tries"),
        ({"seed": -1}, "seed"),
        ({"bounds": {"Er": 1}}, "one of Ep, Es"),
        ({"bounds": {"Es": float("nan")}}, "bound on Es"),
        ({"bounds": [1.2]}, "must be a dict"),
    ],
)
def test_bad_settings_are_refused(settings, cause):
    with pytest.raises(UsageError, match=cause):
        design(**{"reference": REFERENCE, **settings})


def test_a_reference_without_ripples_is_refused():
    with pytest.raises(InputError, match="needs a ripple in each band"):
        design([0.5, 0.5])
