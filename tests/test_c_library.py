"""The C core on its own, as a program without Python would use it."""

import shutil
import signal
import subprocess
from pathlib import Path

import pytest

CSRC = Path(__file__).resolve().parent.parent / "csrc"

pytestmark = pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")


def build(*arguments):
    command = ["cc", "-std=c11", "-pipe", f"-I{CSRC}", *arguments, "-lm"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_all_of_it_links_into_one_program(tmp_path):
    """No name is defined twice, and none is missing."""
    (tmp_path / "main.c").write_text("int main(void) { return 0; }\n")
    build(tmp_path / "main.c", *CSRC.rglob("*.c"), "-o", tmp_path / "all")


@pytest.mark.parametrize(("flag", "status"), [("-DDLM_CHECKING", -signal.SIGABRT), ("-O0", 0)])
def test_only_a_checking_build_evaluates_assertions(tmp_path, flag, status):
    (tmp_path / "main.c").write_text(
        '#include "common/assertion.h"\n'
        "int main(void) { int calls = 0; DLM_ASSERT(calls++); return calls; }\n"
    )
    build(tmp_path / "main.c", "-DNDEBUG", flag, "-o", tmp_path / "main")
    done = subprocess.run([tmp_path / "main"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == status
    assert ("main.c:2: assertion failed: calls++" in done.stderr) == bool(status)
