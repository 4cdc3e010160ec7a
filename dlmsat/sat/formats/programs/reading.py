"""From the text of an LP or MPS file to a Formula."""

from collections.abc import Iterable

from dlmsat._base import Budget
from dlmsat.sat._core import Formula
from dlmsat.sat.formats.programs.digits import formula_of
from dlmsat.sat.formats.programs.lp import read_lp
from dlmsat.sat.formats.programs.mps import read_mps

READERS = {".lp": read_lp, ".mps": read_mps}
END_OF_FILE = "\x1a"  # as DOS marks it


def text_of(content: bytes) -> str:
    try:
        text = content.decode()
    except UnicodeDecodeError:
        text = content.decode("latin-1")  # which keeps different names apart
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix(END_OF_FILE)


def parse_program(chunks: Iterable[bytes], kind: str, budget: Budget) -> Formula:
    """``kind`` is ``".lp"`` or ``".mps"``."""
    return formula_of(READERS[kind](text_of(b"".join(chunks)), budget))
