"""Where formulas come from: files, archives, pipes and Python's objects."""

import bz2
import gzip
import io
import itertools
import lzma
import os
import subprocess
import sys
import threading
import zipfile
from contextlib import suppress
from decimal import Decimal
from functools import partial

import numpy as np
import pytest
from pysat.formula import CNF, WCNF

from dlmsat._core import Formula
from dlmsat.common._base import Budget, Stopped
from dlmsat.common.archives import ZSTD, library
from dlmsat.common.decoding import CHUNK_BYTES
from dlmsat.common.errors import InputError, InputWarning
from dlmsat.formats.reading import load, read
from dlmsat.formats.streams import text_chunks

TEXT = b"p cnf 3 2\n1 -2 0\n-3 0\n"
CLAUSES = [[1, -2], [-3]]
zstd = library(ZSTD)
zstd_compress = partial(zstd.compress, options={zstd.CompressionParameter.checksum_flag: 1})
packers = pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lzma.compress, zstd_compress]
)


class Trickle(io.BytesIO):
    def read(self, size):
        return super().read(1)


@packers
@pytest.mark.parametrize("file", [io.BytesIO, Trickle])
def test_archives_of_several_streams(pack, file):
    packed = pack(TEXT[:13]) + pack(b"") + pack(TEXT[13:])
    assert list(read(file(packed))) == CLAUSES


@packers
def test_damaged_archives_are_refused_even_by_force(pack):
    packed = pack(TEXT)
    flipped = packed[:-6] + bytes([packed[-6] ^ 1]) + packed[-5:]
    for damaged in (packed[:-3], flipped, packed + packed[:8], packed + b"some other bytes"):
        with pytest.raises(InputError, match="archive is damaged"):
            read(io.BytesIO(damaged), force=True)


@packers
def test_no_damage_to_a_later_stream_gives_another_formula(pack):
    first, second = pack(b"h 1 0\n"), pack(b"h -1 0\n")
    cuts = [second[:size] for size in range(1, len(second))]
    flips = [second[:i] + bytes([byte ^ 16]) + second[i + 1 :] for i, byte in enumerate(second)]
    for damaged in (*cuts, *flips, bytes(64) + second):
        with suppress(InputError):
            assert list(read(io.BytesIO(first + damaged), force=True)) == [[1], [-1]]


@packers
def test_archives_unpack_in_bounded_chunks(pack):
    content = b"c 12345\n" * (CHUNK_BYTES // 2)
    chunks = list(text_chunks(io.BytesIO(pack(content)), Budget()))
    assert b"".join(chunks) == content
    assert max(map(len, chunks)) <= CHUNK_BYTES


def test_other_archives():
    assert list(read(io.BytesIO(lzma.compress(TEXT, lzma.FORMAT_ALONE)))) == CLAUSES
    with zipfile.ZipFile(zipped := io.BytesIO(), "w") as archive:
        archive.writestr("f.cnf", TEXT)
    with pytest.raises(InputError, match="not text; unpack a zip"):
        read(io.BytesIO(zipped.getvalue()))


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf_16_needs_its_mark(encoding):
    assert list(read(io.BytesIO(f"\ufeff{TEXT.decode()}".encode(encoding)))) == CLAUSES
    with pytest.raises(InputError, match="byte-order mark"):
        read(io.BytesIO(TEXT.decode().encode(encoding)))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_encodings(encoding):
    encoded = ("c Größe\n" + TEXT.decode()).encode(encoding)
    assert list(read(Trickle(encoded))) == list(read(io.BytesIO(gzip.compress(encoded)))) == CLAUSES


def test_a_space_may_span_two_chunks():
    text = TEXT[:-3].ljust(CHUNK_BYTES - 1) + "\xa00\n".encode()
    assert list(read(io.BytesIO(text))) == CLAUSES


def test_messages_name_the_file(tmp_path):
    path = tmp_path / "plain.CNF.gz"
    path.write_bytes(gzip.compress(b"2 1 0\n"))
    with pytest.warns(InputWarning, match=r"plain\.CNF\.gz: no 'p cnf' header") as caught:
        assert list(read(path)) == [[2, 1]]
    assert caught[0].filename == __file__
    path.write_bytes(TEXT + b"oops\n")
    with pytest.raises(InputError, match=r"plain\.CNF\.gz: line 4: "):
        read(str(path))


def test_standard_input_needs_no_slow_import():
    program = (
        "import sys; from dlmsat.formats.reading import read; "
        "print(list(read('-')), {'numpy', 'pysat', 'decimal'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", program], input=TEXT, capture_output=True)
    assert done.stdout.decode() == f"{CLAUSES} set()\n"


def test_a_named_pipe_is_read_once_it_has_a_writer(tmp_path):
    os.mkfifo(path := tmp_path / "pipe")
    threading.Timer(0.05, partial(path.write_bytes, TEXT)).start()
    assert list(read(path)) == CLAUSES


def test_the_time_limit_ends_the_wait_for_a_writer(tmp_path):
    os.mkfifo(path := tmp_path / "pipe")
    with pytest.raises(Stopped):
        load(path, Budget(0.05))


@pytest.mark.parametrize("start", [TEXT[:12], gzip.compress(TEXT)[:15]], ids=["plain", "gzip"])
def test_a_stalled_pipe_can_be_stopped(start):
    budget = Budget()
    source, sink = os.pipe()
    with open(source, "rb") as file, open(sink, "wb", buffering=0) as writer:
        writer.write(start)
        threading.Timer(0.05, budget.stop).start()
        with pytest.raises(Stopped):
            load(file, budget)


def test_converting_clauses_can_be_stopped():
    with pytest.raises(Stopped):
        load(itertools.repeat([1]), Budget(0.02))
    with pytest.raises(Stopped):
        load(CLAUSES, Budget(0))


def test_clauses_keep_their_numbers_across_steps():
    array = np.arange(1, 20001).reshape(-1, 2)
    assert list(read(array)) == list(read(map(tuple, array))) == array.tolist()
    array[9000, 1] = 0
    for source in (array, array.tolist(), iter(array)):
        with pytest.raises(InputError, match="clause 9001: 0 is not a literal"):
            read(source)


@pytest.mark.parametrize("source", [None, 3, TEXT, [1, 2]])
def test_what_is_no_formula(source):
    with pytest.raises(InputError, match="expected"):
        read(source)


def test_maxsat_softens_a_copy():
    plain = Formula(CLAUSES, variables=5)
    soft = read(plain, maxsat=True)
    assert (list(soft), soft.weights(), soft.variables) == (CLAUSES, [1, 1], 5)
    assert not plain.weighted
    assert read(io.BytesIO(b"h 1 0\n4 2 0\n"), maxsat=True).weights() == [None, 4]


def test_pysat_cnf():
    cnf = CNF(from_clauses=CLAUSES)
    cnf.nv = 7
    assert (list(read(cnf)), read(cnf).variables) == (CLAUSES, 7)


def test_pysat_wcnf_is_scaled_exactly():
    wcnf = WCNF()
    wcnf.soft = [[1], [2], [3], [4]]
    wcnf.wght = [0.1, Decimal("2.250"), np.int64(300), np.float32(0.3)]
    wcnf.append([-1, -2])
    formula = read(wcnf)
    assert list(formula) == [[-1, -2], [1], [2], [3], [4]]
    assert formula.weights() == [None, Decimal("0.1"), 2.25, 300, Decimal("0.3")]


@pytest.mark.parametrize("space", ["\xa0", "\u202f", "\u2009", "\u3000", " \u200b"])
@pytest.mark.parametrize(
    "text", ["p wcnf 2 2 9\n9 1 2 0\n4 -1 0\n", "min: -5 café -4 là ;\n+2 café +3 là <= 4 ;\n"]
)
def test_every_space_is_a_space(text, space):
    def meaning(content):
        formula = read(io.BytesIO(content))
        return formula.clauses(), formula.weights(), formula.linear_constraints(), formula.names

    pasted = text.replace(" ", space)
    assert meaning(pasted.encode()) == meaning(pasted.encode("utf-16")) == meaning(text.encode())
    if space == "\xa0":
        assert meaning(pasted.encode("cp1252"))[:3] == meaning(text.encode())[:3]
