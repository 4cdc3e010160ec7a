"""Files that hold a solution: literals, a solver's output, or the ``.sol`` file of a MIP solver."""

import re
from collections.abc import Iterator

from dlmsat.common.decoding import input_name, open_text
from dlmsat.common.errors import InputError
from dlmsat.common.files import FilePath
from dlmsat.formats.answer import COST, MINISAT_VERDICTS

# Those of MIPLIB, SCIP, CBC, Gurobi and HiGHS.
HEADING = re.compile(r"=obj=|solution status:|(.* - |# )?objective value|# Columns", re.IGNORECASE)
# CBC puts an index first. What follows the value is a cost or another index.
ENTRY = re.compile(
    r"(?:(?:\*\*\s*)?(?P<index>\d+)\s+(?=\S+\s+[^\s#]+\s+[^\s#]+$))?(?P<name>\S+)\s+(?:=\s*)?"
    rf"(?P<value>\+?{COST.pattern})(?:\s+(?:\(obj:.*|#.*|(?P<extra>{COST.pattern})))?"
)


class Word(str):
    """A name, with or without a value. ``place`` is the file and line where it stands."""

    place: str


def word_at(text: str, place: str) -> Word:
    word = Word(text)
    word.place = place
    return word


def is_sol(lines: list[str]) -> bool:
    """Whether they give a name and a value each. A variable may be called ``s`` or ``v``."""
    found = False
    for line in map(str.strip, lines):
        entry, first = ENTRY.fullmatch(line), "".join(line.split(maxsplit=1)[:1])
        if line in MINISAT_VERDICTS or (first in ("s", "v") and not entry):
            return bool(HEADING.match(lines[0]))
        has_name = entry and not re.fullmatch(r"[csov]|[-\d,]+", entry["name"])
        found = found or bool(has_name or (first != "c" and HEADING.match(line)))
    return found


def sol_words(lines: list[str], name: str) -> list[Word]:
    """HiGHS lists the rows after the columns, and CBC may list them before."""
    words: list[Word] = []
    first = next((at for at, line in enumerate(lines) if line.startswith("# Columns")), 0)
    for number, line in enumerate(map(str.strip, lines[first:]), first + 1):
        if first and line.startswith("# Rows"):
            break
        if not line or line.startswith("#") or HEADING.match(line):
            continue
        entry = ENTRY.fullmatch(line)
        if not entry or (entry["extra"] and not (first or entry["index"])):
            raise InputError(f"{name}: line {number}: {line[:40]!r} is not a name and a number")
        if entry["index"] == "0":
            words.clear()
        words.append(word_at(f"{entry['name']}={entry['value']}", f"{name}: line {number}"))
    return words


def json_words(text: str, name: str) -> list[int | str]:
    import json

    try:
        output = json.loads(text)
        if not output.get("values"):
            return list(output["model"])
        return [word_at(f"{key}={value}", name) for key, value in output["values"].items()]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{name}: this is not the output of --json with a model") from None


def listed_words(lines: list[str]) -> Iterator[tuple[int, str]]:
    for number, words in enumerate(map(str.split, lines), 1):
        if words and words[0] not in ("c", "s", "o", "SAT") and not words[0].startswith("#"):
            yield from ((number, word) for word in words[words[0] == "v" :])


def read_start(path: FilePath) -> list[int | str]:
    """One word of 0s and 1s alone is the MaxSAT Evaluation's string of values."""
    with open_text(path) as file:
        lines, name = list(file), input_name(path)
    if (text := "".join(lines).lstrip()).startswith("{"):
        return json_words(text, name)
    if is_sol(lines):
        return [*sol_words(lines, name)]
    words = list(listed_words(lines))
    if len(words) == 1 and set(bits := words[0][1]) <= {"0", "1"}:
        return [variable if bit == "1" else -variable for variable, bit in enumerate(bits, 1)]
    literals: list[int | str] = []
    for number, word in words:
        try:
            literals += [int(part) for part in word.split(",") if part]
        except ValueError:
            literals.append(word_at(word.rstrip(","), f"{name}: line {number}"))
    return literals[:-1] if literals[-1:] == [0] else literals
