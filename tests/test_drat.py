import pytest
from drat import accepts

SQUARE = [[1, 2], [1, -2], [-1, 2], [-1, -2]]


@pytest.mark.parametrize("proof", ["1 0\n0\n", b"1 0\nd 1 2 0\n0\n", "3 0\n1 0\n0\n"])
def test_valid_refutations_are_accepted(proof):
    assert accepts(SQUARE, proof)


@pytest.mark.parametrize("proof", ["", "0\n", "1 0\n", "1\n0\n", "d -1 2 0\n1 0\n0\n"])
def test_incomplete_refutations_are_rejected(proof):
    assert not accepts(SQUARE, proof)


def test_a_lemma_that_loses_the_only_model_is_rejected():
    assert not accepts(SQUARE[:3], "-1 0\n0\n")
