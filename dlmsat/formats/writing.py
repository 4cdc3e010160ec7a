"""``Formula.write``. A format that cannot state all of a formula refuses it."""

from collections.abc import Iterator

from dlmsat._core import Formula, decimals_of
from dlmsat.common.archives import format_suffix
from dlmsat.common.errors import InputError
from dlmsat.common.files import FilePath, replacing
from dlmsat.common.kinds import FORMULA
from dlmsat.formats.opb_writer import OpbWriter, spelled

Terms = list[tuple[int, int]]

SOFT, ROWS, COEFFICIENTS = "costs", "linear constraints", "weighted linear constraints"
OFFSET = "an objective with a constant, or one that is maximised"
SOFT_ROWS, PRODUCTS, TOP = "soft linear constraints", "products of literals", "a top cost"
INTEGERS, REWARDS = "integer variables", "soft constraints that all of some literals are true"

FORMATS = {
    ".cnf": set(),
    ".wcnf": {SOFT},
    ".knf": {ROWS},
    ".cnf+": {ROWS, COEFFICIENTS},
    ".wcnf+": {SOFT, ROWS, COEFFICIENTS},
    ".opb": {SOFT, ROWS, COEFFICIENTS, OFFSET, PRODUCTS, REWARDS},
    ".wbo": {SOFT, ROWS, COEFFICIENTS, SOFT_ROWS, PRODUCTS, REWARDS, TOP},
}


def write(formula: Formula, path: FilePath) -> None:
    suffix = format_suffix(path)
    if suffix not in FORMATS:
        raise InputError(f"{path}: the suffix must be one of {', '.join(FORMATS)}")
    features = features_of(formula)
    if missing := features - FORMATS[suffix]:
        able = [other for other, has in FORMATS.items() if features <= has]
        advice = f"use {' or '.join(able)}" if able else "only a pickle holds this formula"
        raise InputError(f"{path}: {suffix} cannot state {min(missing)}; {advice}")
    is_opb = suffix in (".opb", ".wbo")
    lines = (
        OpbWriter(formula, suffix == ".wbo").lines() if is_opb else dimacs_lines(formula, suffix)
    )
    with replacing(path, "wb", kind=FORMULA) as file:
        for line in lines:
            file.write(f"{line}\n".encode(errors="backslashreplace"))


def features_of(formula: Formula) -> set[str]:
    rows, compounds = formula.linear_constraints(), formula.compounds
    soft = [compound for compound in compounds if compound.clause is not None]
    present = {
        SOFT: formula.weighted,
        ROWS: bool(rows),
        COEFFICIENTS: any(a != 1 for terms, _, _ in rows for a, _ in terms),
        OFFSET: bool(formula.offset) or formula.maximizes,
        SOFT_ROWS: any(not compound.conjunction for compound in soft),
        REWARDS: any(compound.conjunction for compound in soft),
        PRODUCTS: any(len(product) > 1 for each in compounds for _, product in each.terms),
        TOP: formula.top_cost is not None,
        INTEGERS: bool(formula.integers),
    }
    return {feature for feature, is_present in present.items() if is_present}


def at_least_sides(terms: Terms, least: int, most: int) -> Iterator[tuple[Terms, int]]:
    """A stored row as up to two sums of positive terms, each with the least that it may be."""
    if least:
        yield terms, least
    if most < (total := sum(coefficient for coefficient, _ in terms)):
        yield [(coefficient, -literal) for coefficient, literal in terms], total - most


def clause_lines(
    formula: Formula, hard: str, start: int = 0, stop: int | None = None
) -> Iterator[str]:
    """``hard`` stands in place of a hard clause's weight, unless it is empty."""
    is_huge = decimals_of(formula) < 0  # as integers, the weights might pass the limit on their sum
    for clause, weight in zip(
        formula.clauses(start, stop), formula.weights(start, stop), strict=True
    ):
        first = hard if weight is None else f"{weight:e}" if is_huge else spelled(weight)
        yield " ".join(map(str, [first, *clause, 0])).lstrip()


def dimacs_lines(formula: Formula, suffix: str) -> Iterator[str]:
    rows = [side for row in formula.linear_constraints() for side in at_least_sides(*row)]
    mark, count = "h " if suffix.startswith(".w") else "", len(formula) + len(rows)
    if not mark:
        yield f"p {suffix[1:]} {formula.variables} {count}"
    elif is_unused(formula):  # without a header, only a clause can declare the last variable
        yield f"h {formula.variables} -{formula.variables} 0"
    elif not count:
        yield "p wcnf 0 0"
    yield from clause_lines(formula, mark.strip())
    for terms, least in rows:
        if not terms:
            yield f"{mark}0"
        elif suffix == ".knf":
            yield f"k {least} {' '.join(str(literal) for _, literal in terms)} 0"
        else:
            yield f"{mark}w {' '.join(f'{a}*{literal}' for a, literal in terms)} >= {least}"


def is_unused(formula: Formula) -> bool:
    """Whether no constraint names the last variable."""
    in_rows = (literal for terms, _, _ in formula.linear_constraints() for _, literal in terms)
    in_clauses = (literal for clause in formula.clauses() for literal in clause)
    return formula.variables > 0 and not any(
        formula.variables in map(abs, each) for each in (in_clauses, in_rows)
    )
