"""The assignment that ``--start`` and ``start=`` give."""

from typing import Any

from dlmsat._core import Formula, literals_in, numbers_in, values_from
from dlmsat.common.decoding import open_text
from dlmsat.common.errors import InputError
from dlmsat.common.files import FilePath


class Name(str):
    """A word that is no number. ``place`` is the file and line where it stands."""

    place: str


def read_start(path: FilePath) -> list[int | str]:
    """The literals of a file that holds just those, or of a solver's output or result file.

    One word of 0s and 1s alone is the MaxSAT Evaluation's string of values.
    """
    with open_text(path) as file:
        lines = list(file)
    if lines and lines[0].startswith("{"):
        return model_in_json("".join(lines), path)
    words = [
        (number, word)
        for number, line in enumerate(map(str.split, lines), 1)
        if line[:1] not in (["c"], ["s"], ["o"], ["SAT"])
        for word in line[line[:1] == ["v"] :]
    ]
    if len(words) == 1 and set(bits := words[0][1]) <= {"0", "1"}:
        return [variable if bit == "1" else -variable for variable, bit in enumerate(bits, 1)]
    literals: list[int | str] = []
    for number, word in words:
        try:
            literals += [int(part) for part in word.split(",") if part]
        except ValueError:
            name = Name(word.rstrip(","))
            name.place = f"{path}: line {number}"
            literals.append(name)
    return literals[:-1] if literals[-1:] == [0] else literals


def model_in_json(text: str, path: FilePath) -> list[int | str]:
    import json

    try:
        return list(json.loads(text)["model"])
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path}: this is not the output of --json with a model") from None


def start_values(start: Any, formula: Formula) -> bytes:
    """A variable that is not given is false, or as near 0 as it can be."""
    numbers = numbers_in(formula, values_from(formula, ()))
    for literal in literals_in(formula, start):
        numbers[abs(literal)] = int(literal > 0)
    return values_from(formula, numbers)
