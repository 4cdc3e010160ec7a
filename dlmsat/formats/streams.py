"""A user's file as the chunks of UTF-8 that the parsers take."""

import codecs
import re
from collections.abc import Generator

from dlmsat.common._base import Budget
from dlmsat.common.decoding import Input, utf8_chunks

# Text that is pasted from a web page or a word processor has other spaces than ASCII's.
SPACES = "[\xa0\u2000-\u200b\u202f\u205f\u3000\ufeff\udca0]"  # the last is Latin-1's


def text_chunks(source: Input, budget: Budget) -> Generator[bytes]:
    """Chunks are of bounded size, so memory stays flat and the budget is looked at often."""
    decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
    for chunk in utf8_chunks(source, budget):
        if not chunk.isascii() or decoder.getstate()[0]:
            chunk = re.sub(SPACES, " ", decoder.decode(chunk)).encode(errors="surrogateescape")
        yield chunk
    yield decoder.getstate()[0]
