"""``Formula.write``. A format that cannot state all of a formula refuses it."""

from collections.abc import Iterator
from decimal import localcontext
from itertools import chain

from dlmsat._core import Formula, decimals_of
from dlmsat.common.archives import format_suffix
from dlmsat.common.errors import InputError
from dlmsat.common.files import FilePath, replacing
from dlmsat.common.kinds import KINDS
from dlmsat.formats.opb_writer import OpbWriter
from dlmsat.formats.program_writer import ProgramWriter, is_semi
from dlmsat.formats.sums import is_reward, spelled
from dlmsat.model.decimals import EXACT

Terms = list[tuple[int, int]]

SOFT, ROWS, COEFFICIENTS = "costs", "linear constraints", "weighted linear constraints"
OFFSET = "an objective with a constant, or one that is maximised"
SOFT_ROWS, TOP = "soft linear constraints", "a top cost"
REWARDS = "soft constraints that all of some literals are true"
GENERAL = "a constraint with a product of literals or a rounded number"
LONG = "a product or a soft clause of more than two literals"
COLUMNS, SETS = "integer or real variables", "special ordered sets or semi-continuous variables"
CONDITIONS = "a constraint with several conditions, or with a condition and a product"

IN_OPB = {SOFT, ROWS, COEFFICIENTS, GENERAL, LONG, CONDITIONS, REWARDS}
IN_PROGRAMS = {SOFT, ROWS, COEFFICIENTS, GENERAL, OFFSET, COLUMNS, SETS}
FORMATS = {
    ".cnf": set(),
    ".wcnf": {SOFT, LONG},
    ".knf": {ROWS},
    ".cnf+": {ROWS, COEFFICIENTS},
    ".wcnf+": {SOFT, LONG, ROWS, COEFFICIENTS},
    ".opb": {*IN_OPB, OFFSET},
    ".wbo": {*IN_OPB, SOFT_ROWS, TOP},
    ".lp": IN_PROGRAMS,
    ".mps": IN_PROGRAMS,
}


def write(formula: Formula, path: FilePath) -> None:
    suffix = format_suffix(path)
    if suffix not in FORMATS:
        raise InputError(f"{path}: the suffix must be one of {', '.join(FORMATS)}")
    features = features_of(formula)
    if missing := [feature for feature in features if feature not in FORMATS[suffix]]:
        able = [other for other, has in FORMATS.items() if has.issuperset(features)]
        advice = f"use {' or '.join(able)}" if able else "only a pickle holds this formula"
        raise InputError(f"{path}: {suffix} cannot state {missing[0]}; {advice}")
    with localcontext(EXACT), replacing(path, "wb", kind=KINDS[suffix]) as file:
        try:
            for line in lines_of(formula, suffix):
                file.write(f"{line}\n".encode(errors="backslashreplace"))
        except InputError as error:
            raise InputError(f"{path}: {error}; a pickle holds this formula") from None


def lines_of(formula: Formula, suffix: str) -> Iterator[str]:
    if suffix in (".lp", ".mps"):
        return ProgramWriter(formula, suffix == ".mps").lines()
    if suffix in (".opb", ".wbo"):
        return OpbWriter(formula, suffix == ".wbo").lines()
    return dimacs_lines(formula, suffix)


def features_of(formula: Formula) -> list[str]:
    """The rarest come first, since a refusal names the first."""
    rows, general = formula.linear_constraints(), formula.general_constraints()
    columns, semis = formula.columns(), [c for c in general if c.demand == "within or zero"]
    sets = [each for each in general if each.demand == "one nonzero"]
    clauses = zip(formula.clauses(), formula.weights(), strict=True) if formula.weighted else ()
    products = chain(
        (clause for clause, weight in clauses if weight),
        (product for each in general for _, product in each.terms),
    )
    are_plain = (
        all(is_semi(each, columns) for each in semis)
        and len({each.terms[0][1] for each in semis}) == len(semis)
        and all(a == 1 == len(x) and x[0] > 0 for each in sets for a, x in each.terms)
        and not any(each.only_if or each.clause is not None for each in semis + sets)
    )
    present = {
        "a weight for each unit of a miss": any(each.scale for each in general),
        "that a sum differs from a number": any(each.demand == "differs" for each in general),
        "special ordered sets or semi-continuous sums of this kind": not are_plain,
        SETS: semis or sets,
        COLUMNS: columns,
        TOP: formula.top_cost is not None,
        SOFT_ROWS: any(each.clause is not None and not is_reward(each) for each in general),
        REWARDS: any(map(is_reward, general)),
        CONDITIONS: any(
            each.only_if[1:] or (each.only_if and any(x[1:] for _, x in each.terms))
            for each in general
        ),
        GENERAL: general,
        OFFSET: formula.offset or formula.maximizes,
        COEFFICIENTS: any(a != 1 for terms, _, _ in rows for a, _ in terms),
        ROWS: rows,
        SOFT: formula.weighted,
        LONG: any(len(product) > 2 for product in products),
    }
    return [feature for feature, is_present in present.items() if is_present]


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
