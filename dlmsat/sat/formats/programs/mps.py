"""Reads MPS through HiGHS, and makes up for what HiGHS would round or overlook."""

import re

from dlmsat._base import Budget
from dlmsat.errors import InputError, UnsupportedInput
from dlmsat.sat.formats.programs.highs_reader import model_in, program_in
from dlmsat.sat.formats.programs.program import Program
from dlmsat.sat.formats.programs.stand_ins import StandIns, decimal_in
from dlmsat.sat.modelling.sums import exact

DIGITS = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?"
NUMBER = re.compile(rf"(?:(?<=\s)|(?<=\s[-+])){DIGITS}(?!\S)")
COMMENT = re.compile(r"\n\*.*")
NAME_LINE = re.compile(r"(?i)\s*(?:OBJSENSE\s+\S+\s+)?(NAME\b.*)")  # PuLP puts it second
PULP_SENSE = re.compile(r"(?im)^\*\s*SENSE\s*:\s*(max|min)")
UNSUPPORTED = {
    **dict.fromkeys(["SOS", "SETS"], "special ordered sets (SOS)"),
    **dict.fromkeys(["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION"], "quadratic parts"),
    "INDICATORS": "indicator constraints",
}
DATA = ("ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS")
# A line of data has several words. These sections may have one more on their first line.
HEADING = re.compile(
    r"(?i)\n(?:[ \t]*(?=(?:ROWS|COLUMNS|RHS|RANGES|BOUNDS|ENDATA|OBJSENSE|OBJNAME)[ \t]*\n)"
    r"|(?!(?:MAX|MIN)\w*\s)(?=\S+[ \t]*\n)"
    r"|(?=(?:OBJSENSE|OBJNAME|QSECTION|QCMATRIX)[ \t]+\S+[ \t]*\n))(\S+)"
)
# HiGHS takes a line of data that begins with one of these for a heading, and loses it.
KEYWORD = re.compile(
    r"(?i)(?<=\s)(?:NAME|OBJSENSE|MAX|MIN|M(?:AX|IN)IMI[SZ]E|[QC]SECTION|QCMATRIX)(?!\S)"
)
FIRST_WORD = re.compile(r"\n[ \t]*(\S++)(?![ \t]+'MARKER')")
HARMLESS = re.compile(r"Bound for LI/UI/SI column .* not integer|BOUNDS section: ignored 0 dup")


def sections_of(text: str) -> dict[str, str]:
    text = COMMENT.sub("", f"\n{text}\n")
    if name := NAME_LINE.match(text):
        text = text[: name.start(1)] + text[name.end(1) :]
    title, *parts = HEADING.split(text)
    if title.strip():
        raise InputError(f"an MPS file begins with NAME or ROWS, not {title.strip()[:40]!r}")
    sections: dict[str, str] = {}
    headings = [heading.upper() for heading in parts[::2]]
    if "ENDATA" not in headings:
        raise InputError("there is no line ENDATA, so the file may be cut short")
    for heading, body in zip(headings, parts[1::2], strict=True):
        if heading in UNSUPPORTED:
            about = " ".join(body.split()[:3])
            raise UnsupportedInput(f"{UNSUPPORTED[heading]} are not supported ({heading} {about})")
        if "ENDATA" in sections or (heading == "ENDATA" and body.strip()):
            raise InputError("the file goes on after ENDATA")
        if heading not in (*DATA, "OBJSENSE", "OBJNAME", "ENDATA"):
            raise InputError(f"the section {heading[:40]} is unknown")
        if heading in sections:
            raise InputError(f"there are two sections {heading}")
        sections[heading] = body
    if missing := [heading for heading in DATA[:2] if heading not in sections]:
        raise InputError(f"there is no section {missing[0]}")
    return sections


def maximizes(text: str, sections: dict[str, str]) -> bool:
    """PuLP states the sense only in a comment, unless it is asked for OBJSENSE."""
    if "OBJSENSE" not in sections:
        comment = PULP_SENSE.search(text)
        return comment is not None and comment[1].lower() == "max"
    sense = sections["OBJSENSE"].strip()
    if not re.fullmatch(r"(?i)(MAX|MIN)(IMI[SZ]E)?", sense):
        raise InputError(f"OBJSENSE must be MAX or MIN, not {sense[:40]!r}")
    return sense.upper().startswith("MAX")


def require_plain_rows(sections: dict[str, str]) -> None:
    """HiGHS looks only at the first letter of a row's kind, and never at OBJNAME."""
    if odd := re.search(r"\n[ \t]*+(?![NELG][ \t]+\S+[ \t]*(?:\n|$))(\S.*)", sections["ROWS"]):
        raise InputError(f"expected N, E, L or G and a name without spaces, not {odd[1][:40]!r}")
    first = re.findall(r"\n[ \t]*N[ \t]+(\S+)", sections["ROWS"])[:1]
    if (named := sections.get("OBJNAME", "").split()) and named != first:
        raise InputError(f"OBJNAME names {named[0]}; make that the first row of kind N")


def apply_ranges(program: Program, section: str) -> None:
    """HiGHS would add a range to the right-hand side in floating point."""
    unranged = {label: row for row, label in enumerate(program.labels)}
    for words in map(str.split, section.splitlines()):
        pairs = words[len(words) % 2 :]  # the name of the set may be left out
        for name, word in zip(pairs[::2], pairs[1::2], strict=True):
            if (row := unranged.pop(name, None)) is None:
                raise InputError(f"RANGES names {name[:40]}, which is no constraint or has a range")
            width, (lower, upper) = exact(decimal_in(word), "range"), program.limits[row]
            if lower is not None and (upper is None or width >= 0):
                program.limits[row] = lower, lower + max(width, -width)
            elif upper is not None:
                program.limits[row] = upper - max(width, -width), upper


def read_mps(text: str, budget: Budget) -> Program:
    sections, stand_ins = sections_of(text), StandIns()
    require_plain_rows(sections)
    kept = [each for each in DATA if each in sections and each != "RANGES"]
    data = "".join(f"{heading}{sections[heading]}\n" for heading in kept)
    data = KEYWORD.sub(lambda at: stand_ins.hide(at[0]), stand_ins.hide_numbers(data, NUMBER))
    model = model_in(f"NAME\n{data}ENDATA\n", ".mps", budget, lambda x: bool(HARMLESS.match(x)))
    program = program_in(model, stand_ins)
    if lost := set(FIRST_WORD.findall(sections["COLUMNS"])).difference(program.names):
        raise InputError(f"HiGHS has not read the variable {min(lost)[:40]}; give it another name")
    apply_ranges(program, sections.get("RANGES", ""))
    program.maximizes = maximizes(text, sections)
    return program
