import os
from decimal import Decimal

import pytest
from sweep_support import write

from dlmsat.common.errors import InputError, InputWarning
from dlmsat.sweep.instances import BestCosts, find_instances


@pytest.fixture(autouse=True)
def tree(tmp_path, monkeypatch):
    for name in ["set/a.cnf", "set/deep/b.wcnf.xz", "set/c[1].CNF", "set/notes.md", "bare"]:
        write(tmp_path / name, f"c {name}\n")
    write(tmp_path / "set/list.txt", "\ufeff# chosen\r\n\r\ndeep/*\r\n../bare\r\nset/a.cnf")
    write(tmp_path / "set/costs.csv", "File;Best\ndeep/b.wcnf.xz;2.5\na.cnf;\n")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("patterns", "names"),
    [
        (["set"], ["set/a.cnf", "set/c[1].CNF", "set/deep/b.wcnf.xz"]),
        (["bare", "set/c[1].CNF", "bare"], ["bare", "set/c[1].CNF"]),
        (["**/*.xz"], ["set/deep/b.wcnf.xz"]),
        (["set/list.txt"], ["set/deep/b.wcnf.xz", "bare", "set/a.cnf"]),
        (["set/costs.csv"], ["set/deep/b.wcnf.xz", "set/a.cnf"]),
    ],
)
def test_sources(patterns, names):
    assert [os.path.relpath(one.path) for one in find_instances(patterns)] == names


def test_equal_content_is_one_instance(tmp_path):
    write(tmp_path / "copy.cnf", "c bare\n")
    with pytest.warns(InputWarning, match="copy.cnf is skipped as a copy"):
        assert len(find_instances(["bare", "copy.cnf"])) == 1


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [
        ("*.cnf", "no such file"),
        ("empty", "holds no .cnf"),
        ("broken.txt", "broken.txt:2: lost.cnf: no such file"),
        ("pipe.cnf", "not a regular file"),
    ],
)
def test_missing_instances_are_named(tmp_path, pattern, cause):
    (tmp_path / "empty").mkdir()
    write(tmp_path / "broken.txt", "set/a.cnf\nlost.cnf\n")
    if pattern == "pipe.cnf":
        os.mkfifo(pattern)
    with pytest.raises(InputError, match=cause):
        find_instances([pattern])


def test_best_costs_match_whole_parts_at_the_end_of_a_path():
    costs = BestCosts("set/costs.csv")
    assert costs.of("/data/deep/b.wcnf") == Decimal("2.5")
    assert costs.of("/data/sodeep/b.wcnf.xz") is costs.of("/data/a.cnf") is None


@pytest.mark.parametrize(
    ("text", "cause"), [("file,cost\n", "no column 'best'"), ("file,best\na,low\n", ":2: expected")]
)
def test_bad_best_costs(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        BestCosts(str(write(tmp_path / "bad.csv", text)))


@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_point_may_separate_thousands(tmp_path, delimiter):
    text = "file,best\na.wcnf,1.500\n".replace(",", delimiter)
    with pytest.raises(InputError, match=r":2: 1\.500 may have .* write 1\.5000 or 1500"):
        BestCosts(str(write(tmp_path / "best.csv", text)))
    settled = write(tmp_path / "best.csv", f"{text}b.wcnf{delimiter}0.25\n")
    assert BestCosts(str(settled)).of("a.wcnf") == 1.5


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize(("name", "header"), [("list.txt", ""), ("list.csv", "file;best\r\n")])
def test_lists_as_windows_saves_them(tmp_path, encoding, name, header):
    instance = write(tmp_path / "größe.cnf", "p cnf 1 1\n1 0\n")
    (tmp_path / name).write_bytes(f"{header}größe.cnf\r\n".encode(encoding))
    assert [one.path for one in find_instances([str(tmp_path / name)])] == [str(instance)]
