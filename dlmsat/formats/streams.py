"""A user's file as the chunks of UTF-8 that the parsers take."""

import re
from collections.abc import Generator
from functools import partial

from dlmsat.common._base import Budget
from dlmsat.common.budgets import within
from dlmsat.common.decoding import CHUNK_BYTES, Input, open_text

# Text that is pasted from a web page or a word processor has other spaces than ASCII's.
SPACES = "[\xa0\u2000-\u200b\u202f\u205f\u3000\ufeff\udca0]"  # the last is Latin-1's


def text_chunks(source: Input, budget: Budget) -> Generator[bytes]:
    """Chunks are of bounded size, so memory stays flat and the budget is looked at often."""
    with open_text(source, "surrogateescape", budget) as file:
        for text in within(budget, iter(partial(file.read, CHUNK_BYTES), "")):
            plain = text if text.isascii() else re.sub(SPACES, " ", text)
            yield plain.encode(errors="surrogateescape")
