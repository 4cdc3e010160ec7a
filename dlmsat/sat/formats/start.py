"""The file that ``--start`` names."""

from dlmsat.decoding import open_text
from dlmsat.errors import InputError
from dlmsat.files import FilePath


def read_start(path: FilePath) -> list[int]:
    """The literals of a file that holds just those, or of a solver's output or result file.

    One word of 0s and 1s alone is the MaxSAT Evaluation's string of values.
    """
    with open_text(path) as file:
        words = [
            (number, word)
            for number, line in enumerate(file, 1)
            if line.split()[:1] not in (["c"], ["s"], ["o"], ["SAT"])
            for word in line.lstrip().removeprefix("v").replace(",", " ").split()
        ]
    if len(words) == 1 and set(bits := words[0][1]) <= {"0", "1"}:
        return [variable if bit == "1" else -variable for variable, bit in enumerate(bits, 1)]
    literals = []
    for number, word in words:
        try:
            literals.append(int(word))
        except ValueError:
            raise InputError(f"{path}: line {number}: {word[:40]!r} is not a literal") from None
    return literals[:-1] if literals[-1:] == [0] else literals
