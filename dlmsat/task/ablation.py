"""The parts that ``--without`` can leave out, to measure what each is worth."""

from dlmsat._core import Formula

# By the kind of problem, the parts that have an effect on it. Engines and tactics know their own
# names, and compare them with ``Settings.without``.
PARTS = {
    "plain": [
        *("additive-decay", "transfer", "fast-smoothing", "slow-smoothing", "walk", "walksat"),
        *("fastest-smoothing", "adaptive-period", "own-assignments", "feedback"),
        *("phases", "evidence"),
    ],
    "weighted": [
        *("exchange", "core", "population", "slack", "regions"),
        *("cost-bound", "annealing", "tight-cost-bound"),
        *("clause-weighting", "slow-soft-weighting", "even-soft-weighting", "tabu"),
        *("rc2", "linear-search", "lns", "relaxation", "highs", "fixing"),
    ],
    "rows": [
        *("pair-moves", "patient-cost", "greedy-start", "free-descent"),
        *("ejection-chains", "circuit-inputs", "perturbation", "simplifier"),
        *("rc2", "linear-search", "branching", "lns", "relaxation", "highs", "fixing"),
        *("core", "price", "support", "connection", "region", "integers"),
        *("vertex", "digits", "repair"),
    ],
}
CHOICES = list(dict.fromkeys(part for parts in PARTS.values() for part in parts))


def has_effect(part: str, formula: Formula) -> bool:
    """The tactics over rows also search the rows that are recovered from plain clauses."""
    if formula.rows:
        return part in PARTS["rows"]
    if formula.weighted:
        return part in PARTS["weighted"]
    return part in PARTS["plain"] or (part in PARTS["rows"] and part not in PARTS["weighted"])
