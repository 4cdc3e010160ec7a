"""From a specification to the best design that the searches find."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from dlmsat.common._base import Budget, Stopped
from dlmsat.common.files import FilePath
from dlmsat.qmf.descent import real_designs
from dlmsat.qmf.multiplierless import dived_designs, published_designs
from dlmsat.qmf.problem import Candidate, Problem, best_of
from dlmsat.qmf.result import Design
from dlmsat.qmf.specification import DEFAULT_TRIES, Specification


def design(
    reference: ArrayLike | FilePath | None = None,
    *,
    taps: int | None = None,
    transition: float | None = None,
    weight: float | None = None,
    bounds: Mapping[str, float] | None = None,
    bits: int | None = None,
    word_length: int | None = None,
    method: str = "auto",
    tries: int = DEFAULT_TRIES,
    seed: int = 0,
    time_limit: float | None = None,
) -> Design:
    """Minimise a filter's reconstruction error, with no other measure worse than a reference's.

    ``reference`` is a list of coefficients, or a file of them. Without one, the reference is
    :func:`johnston`'s filter for ``taps``, ``transition`` and ``weight``. With one, ``taps`` sets
    the length of the design. ``bounds`` changes the limit on a measure, as a ratio to the
    reference: ``{"Es": 1.2}`` allows 20% more stopband energy.

    With ``bits``, each coefficient is a sum of at most that many signed powers of two, in a word of
    ``word_length`` bits. The discrete Lagrangian method then runs from up to ``tries`` roundings of
    the real design. They come from a beam search, or with ``method="dlm"`` from Booth's recoding,
    as in Shang's thesis. After ``time_limit`` seconds, the best design so far is returned.

    >>> bank = design(taps=16, transition=0.06, bits=4, tries=1)
    >>> bank.success, bank.ratios.Er < 1
    (True, True)
    """
    budget = Budget(time_limit)
    specification = Specification(
        reference=reference,
        taps=taps,
        transition=transition,
        weight=weight,
        bounds={} if bounds is None else bounds,
        bits=bits,
        word_length=word_length,
        method=method,
        tries=tries,
        seed=seed,
    )
    return search(specification, budget)


def search(specification: Specification, budget: Budget) -> Design:
    """Design within a budget that the caller may stop."""
    reference = specification.reference_half()
    start = specification.start(reference)
    problem = Problem(len(start), specification.limits(reference), budget)
    candidates = real_designs(problem, start, specification.seed)
    best = best_in_time(problem.candidate(start, "reference"), candidates)
    if specification.bits is None:
        return Design(best, reference, specification.bounds)
    words = specification.words(best.half)
    designs = published_designs if specification.method == "dlm" else dived_designs
    random = np.random.default_rng(specification.seed)
    candidates = designs(problem, words, best, specification.tries, random)
    best = best_in_time(next(candidates), candidates)
    return Design(best, reference, specification.bounds, words.length)


def best_in_time(best: Candidate, others: Iterator[Candidate]) -> Candidate:
    with suppress(Stopped):
        for other in others:
            best = best_of([best, other])
    return best
