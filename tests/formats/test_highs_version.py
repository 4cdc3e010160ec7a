import highspy
import pytest

import dlmsat


def test_a_highs_that_misreads_files_is_refused(tmp_path, monkeypatch):
    for part, number in ("Major", 1), ("Minor", 16), ("Patch", 0):
        monkeypatch.setattr(highspy.Highs, f"version{part}", lambda _, number=number: number)
    (path := tmp_path / "m.lp").write_text("Minimize\n x\nBinaries\n x\nEnd\n")
    with pytest.raises(dlmsat.InputError, match=r"install highspy 1\.16\.1 or later"):
        dlmsat.read(path)
