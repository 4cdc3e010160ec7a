import json
import os
import shutil
import signal
import subprocess

import numpy as np
import pytest

from dlmsat.cli import main
from dlmsat.common.errors import UsageError
from dlmsat.qmf import design, johnston, measure, multiplierless, read

SMALL = ["--taps", "12", "--transition", "0.08"]


@pytest.fixture(scope="module")
def bank():
    return design(taps=16, transition=0.06, bits=3, tries=1)


@pytest.fixture
def qmf(capsys, tmp_path, monkeypatch):
    """Runs the command in an empty folder, and returns its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    return lambda *words: (main(["qmf", *words]), *capsys.readouterr())


def flat_spectrum(length):
    phases = np.random.default_rng(1).uniform(0, 2 * np.pi, length // 2 + 1)
    phases[[0, -1]] = 0
    return np.fft.irfft(np.exp(1j * phases))


def test_a_signal_comes_back_with_the_error_that_the_measures_predict(bank):
    sent, low = flat_spectrum(256), bank.coefficients
    high = low * (-1) ** np.arange(len(low))
    received = 0
    for analysis, synthesis in [(low, 2 * low), (high, -2 * high)]:
        band = np.convolve(np.tile(sent, 3), analysis)
        band[1::2] = 0
        received += np.convolve(band, synthesis)
    error = received[256 + len(low) - 1 :][:256] - sent
    assert error @ error / (sent @ sent) == pytest.approx(bank.measures.Er / np.pi, rel=1e-8)


def test_pywavelets_finds_the_same_error(bank):
    pywt = pytest.importorskip("pywt")
    wavelet, sent = pywt.Wavelet("qmf", filter_bank=bank.filter_bank), flat_spectrum(256)
    bands = pywt.dwt(sent, wavelet, mode="periodization")
    error = pywt.idwt(*bands, wavelet, mode="periodization") - sent
    assert error @ error / (sent @ sent) == pytest.approx(bank.measures.Er / np.pi, rel=1e-8)


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_the_header_compiles_and_holds_the_taps(bank, tmp_path):
    (tmp_path / "bank.h").write_text(bank.c_header("bank"))
    (tmp_path / "real.h").write_text(design(taps=8, transition=0.1).c_header("real"))
    (tmp_path / "main.c").write_text(
        '#include <stdio.h>\n#include "bank.h"\n#include "bank.h"\n#include "real.h"\n'
        "int main(void) {\n"
        "    for (int n = 0; n < BANK_TAPS; n++)\n"
        '        printf("%.17g %.17g\\n", bank_coefficients[n], bank_integers[n] / BANK_SCALE);\n'
        "    return REAL_TAPS != 8;\n"
        "}\n"
    )
    flags = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
    subprocess.run(["cc", *flags, "main.c", "-o", "main"], cwd=tmp_path, check=True)
    printed = subprocess.run([tmp_path / "main"], capture_output=True, text=True, check=True)
    applied, divided = np.loadtxt(printed.stdout.splitlines()).T
    np.testing.assert_array_equal(applied, bank.coefficients)
    np.testing.assert_allclose(divided, bank.coefficients, rtol=1e-14)


def test_a_header_needs_a_c_name(bank):
    with pytest.raises(UsageError, match="C header"):
        bank.c_header("my bank")


def test_the_plot_shows_the_stopband_ripple(bank):
    pytest.importorskip("matplotlib")
    reference, designed = bank.plot().axes[0].lines
    for line, measures in [(reference, bank.reference_measures), (designed, bank.measures)]:
        cycles, decibels = line.get_data()
        stopband = decibels[cycles > 0.25 + measures.Tt / (2 * np.pi) * 0.75]
        assert stopband.max() == pytest.approx(20 * np.log10(measures.delta_s), abs=0.01)


def test_the_json_and_the_files_describe_one_design(qmf, tmp_path):
    files = ["--out", "h.txt", "--digits", "d.txt", "--header", "2 band.h"]
    status, out, _ = qmf(*SMALL, "--bits", "3", "--tries", "1", "--json", *files)
    result = json.loads(out)
    assert status == 0 and result["version"] == 1
    assert read("h.txt").tolist() == result["coefficients"]
    ratios = np.divide(measure(result["coefficients"]), measure(johnston(12, 0.08)))
    assert list(result["ratios"].values()) == pytest.approx(ratios)
    assert np.loadtxt("d.txt").tolist() == result["integers"]
    assert [sum(s * 2**e for s, e in tap) for tap in result["digits"]] == result["integers"]
    assert f"# {result['adders']} adders" in (tmp_path / "d.txt").read_text()
    assert "qmf_2_band_integers[QMF_2_BAND_TAPS]" in (tmp_path / "2 band.h").read_text()


def test_a_design_can_be_measured_and_drawn(qmf, tmp_path):
    pytest.importorskip("matplotlib")
    np.savetxt("reference.txt", johnston(12, 0.08))
    (tmp_path / "h.txt").write_text(qmf("--reference", "reference.txt", "--quiet")[1])
    _, out, _ = qmf("--measure", "h.txt", "--reference", "reference.txt", "--plot", "h.svg")
    assert f"{design('reference.txt').ratios.Er:.4f} of the reference's" in out.splitlines()[0]
    assert "<svg" in (tmp_path / "h.svg").read_text()


def test_a_miss_is_reported_even_when_quiet(qmf):
    status, out, errors = qmf(*SMALL, "--bound", "Tt=0.3", "--quiet")
    assert status == 0 and len(out.splitlines()) == 12
    assert "misses" in errors and "Tt by " in errors


def test_a_worse_reconstruction_is_pointed_out(qmf):
    _, out, errors = qmf(*SMALL, "--bound", "Es=0.8")
    assert "meeting every bound" in out and "above the reference's" in errors


def test_ctrl_c_prints_the_best_design_so_far(qmf, monkeypatch):
    def interrupted(problem, words, start, *_):
        os.kill(os.getpid(), signal.SIGINT)
        return start

    monkeypatch.setattr(multiplierless, "climb", interrupted)
    status, out, _ = qmf(*SMALL, "--bits", "2", "--tries", "1000000", "--json")
    assert status == 0 and len(json.loads(out)["integers"]) == 12


@pytest.mark.parametrize(
    ("words", "expected", "cause"),
    [
        ([], 2, "give a reference"),
        ([*SMALL, "--bound", "Es"], 2, "Es=1.2"),
        ([*SMALL, "--digits", "d.txt"], 2, "needs --bits"),
        ([*SMALL, "--out", "missing/h.txt"], 1, "folder does not exist"),
        (["--reference", "odd.txt", "--out", "./odd.txt"], 2, "would be overwritten"),
        (["--reference", "odd.txt"], 1, "odd.txt: a QMF prototype has an even number"),
        (["--reference", "missing.txt"], 1, "missing.txt: No such file"),
        (["--measure", "odd.txt", "--bits", "3"], 2, "designs nothing"),
    ],
)
def test_a_mistake_ends_in_one_line(qmf, tmp_path, words, expected, cause):
    (tmp_path / "odd.txt").write_text("0.25 0.5 0.25")
    status, out, errors = qmf(*words)
    assert (status, out, errors.count("\n")) == (expected, "", 1)
    assert cause in errors


def test_standard_input(command):
    taps = johnston(12, 0.08)
    done = command("qmf", "--measure", "-", "--json", input=",".join(map(str, taps)))
    assert json.loads(done.stdout)["measures"] == measure(taps)._asdict()
