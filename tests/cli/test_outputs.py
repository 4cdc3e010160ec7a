"""No command's output destroys anything, and all of them take streams and compressed names."""

import bz2
import gzip
import json
import lzma
import os
import resource
import stat
import subprocess
from pathlib import Path

import drat
import pytest
from plain_formulas import dimacs, pigeons

import dlmsat
from dlmsat.cli import main
from dlmsat.common.archives import ZSTD, library
from dlmsat.common.files import Draft, replacing

CLAUSES = pigeons(3)
FORMULA = dimacs(CLAUSES)
MODEL = 'minimize = "x^2"\n[variables]\nx = [-1, 1]\n'
QMF = "qmf --taps 8 --transition 0.14 --tries 1"
UNPACKERS = {
    "gz": gzip.decompress,
    "bz2": bz2.decompress,
    "xz": lzma.decompress,
    "lzma": lambda packed: lzma.decompress(packed, lzma.FORMAT_ALONE),
    "ZST": library(ZSTD).decompress,
}
needs_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("f.cnf").write_text(FORMULA)
    Path("m.toml").write_text(MODEL)


def contents():
    return {path: path.read_bytes() for path in Path().iterdir()}


def assert_refused(words, capsys):
    before = contents()
    assert main(words.split()) == 2
    printed = capsys.readouterr()
    assert "would be overwritten" in printed.err and not printed.out
    assert contents() == before


@pytest.mark.parametrize(
    "words",
    [
        "f.cnf other",
        "f.cnf --proof other",
        "f.cnf --profile other",
        "--minisat f.cnf other",
        "optimize m.toml --profile other",
        "train parity-2 --save other",
        "train parity-2 --plot other",
        f"{QMF} --out other",
        f"{QMF} --header other",
    ],
)
def test_no_command_replaces_a_formula(words, capsys):
    Path("other").write_text(FORMULA)
    assert_refused(words, capsys)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("damaged.cnf", b"oops"),
        ("packed", gzip.compress(FORMULA.encode(), mtime=0)),
        ("wide", FORMULA.encode("utf-16")),
        ("titled", b"My formula\nP CNF 1 1\n1 0\n"),
        ("headerless", b"c remark\n1 -2 0\n2 0\n"),
        ("weighted", b"2.5 1 0\nh -1 0\n"),
        ("model.toml", MODEL.encode()),
        ("table.csv", b"x,y\n"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_inputs_are_known_by_name_or_content(name, content, capsys):
    Path(name).write_bytes(content)
    assert_refused(f"f.cnf {name}", capsys)


@pytest.mark.parametrize(
    "words",
    [
        "f.cnf --start start --profile link",
        "f.cnf new --profile ./new",
        "--minisat f.cnf new --proof new",
    ],
)
def test_an_output_is_neither_an_input_nor_another_output(words, capsys):
    Path("start").write_text("1 -2")
    os.link("start", "link")
    assert_refused(words, capsys)


def test_an_open_file_counts_as_an_input(command):
    Path("odd").write_text("1\n0\n")
    with open("odd", "rb") as file:
        assert command("--proof", "odd", stdin=file).returncode == 2
        with pytest.raises(dlmsat.UsageError, match="is an input"):
            dlmsat.solve(file, profile="odd")


@pytest.mark.parametrize(
    ("words", "status"),
    [
        ("f.cnf proof", 20),
        ("f.cnf proof.gz", 20),
        ("--minisat f.cnf f.sat", 20),
        ("generate planted -o f.cnf", 0),
        (f"{QMF} --out taps.csv", 0),
    ],
)
def test_a_command_replaces_its_own_kind_of_file(words, status):
    assert main(words.split()) == main(words.split()) == status


@pytest.mark.parametrize("suffix", UNPACKERS)
def test_a_suffix_compresses(suffix):
    assert main(["f.cnf", f"proof.{suffix}", "--profile", f"run.json.{suffix}"]) == 20
    unpack = UNPACKERS[suffix]
    assert drat.accepts(CLAUSES, unpack(Path(f"proof.{suffix}").read_bytes()))
    assert json.loads(unpack(Path(f"run.json.{suffix}").read_bytes()))["kind"] == "sat"


def test_compressed_outputs_are_read_back():
    for words, status in [
        ("generate planted -n 20 -o g.cnf.zst", 0),
        ("--minisat g.cnf.zst result.gz --profile run.json.xz", 10),
        ("check g.cnf.zst result.gz", 0),
        ("g.cnf.zst --start result.gz --algorithm a2 --max-flips 1", 10),
        (f"{QMF} --out taps.bz2", 0),
        ("qmf --measure taps.bz2", 0),
    ]:
        assert main(words.split()) == status, words


def test_equal_instances_compress_to_equal_files():
    assert main(["generate", "planted", "-o", "a.gz"]) == main(
        ["generate", "planted", "-o", "b.gz"]
    )
    assert Path("a.gz").read_bytes() == Path("b.gz").read_bytes()


@pytest.mark.parametrize("name", ["-", "/dev/stdout", "/dev/fd/1", "log"])
def test_standard_output_is_written_through(command, name):
    Path("log").write_text("earlier\n")
    with open("log", "a") as log:
        assert command("-q", "f.cnf", name, stdout=log, capture_output=False).returncode == 20
    first, *proof, last = Path("log").read_text().splitlines()
    assert (first, last) == ("earlier", "s UNSATISFIABLE")
    assert drat.accepts(CLAUSES, "\n".join(proof))
    assert sorted(os.listdir()) == ["f.cnf", "log", "m.toml"]


def test_a_file_on_standard_output_stands_alone(capsysbinary):
    pytest.importorskip("matplotlib")
    main(["f.cnf", "--profile", "run.json"])
    capsysbinary.readouterr()
    assert main(["plot", "run.json", "-o", "-"]) == 0
    picture = capsysbinary.readouterr().out
    assert picture.startswith(b"\x89PNG") and picture[-8:-4] == b"IEND"
    assert main([*QMF.split(), "--out", "-"]) == 0
    assert b"meeting every bound" not in capsysbinary.readouterr().out


@pytest.mark.parametrize("keep", [True, False])
@pytest.mark.parametrize("target", ["out", "out.gz", "-"])
def test_a_draft_counts_only_if_it_is_kept(capsys, target, keep):
    with Draft(target) as draft:
        with open(draft.path, "w+b") as file:
            file.write(b"0\n")
        if keep:
            draft.keep()
    unpack = gzip.decompress if target == "out.gz" else bytes
    written = unpack(Path(target).read_bytes()) if Path(target).exists() else b""
    assert written + capsys.readouterr().out.encode() == b"0\n" * keep
    assert not os.path.exists(draft.path)


def test_a_named_pipe_stays_one():
    os.mkfifo("pipe")
    with subprocess.Popen(["cat", "pipe"], stdout=subprocess.PIPE) as reader:
        with replacing("pipe") as file:
            file.write("text")
        assert reader.stdout.read() == b"text"
    assert stat.S_ISFIFO(os.stat("pipe").st_mode)


@needs_full_device
@pytest.mark.parametrize("words", ["f.cnf", "-q f.cnf", "generate planted", "--help"])
def test_a_full_standard_output_ends_with_status_1(command, words):
    with open("/dev/full", "w") as full:
        done = command(*words.split(), stdout=full, stderr=subprocess.PIPE, capture_output=False)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)


def test_a_failed_write_keeps_the_old_file(command):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    before = contents()
    done = command("generate", "planted", "-o", "f.cnf", preexec_fn=limit_files)
    assert (done.returncode, done.stderr) == (1, "dlmsat: error: f.cnf: File too large\n")
    assert contents() == before
