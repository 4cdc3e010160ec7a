import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dlmsat.common.errors import InputError
from dlmsat.qmf import johnston, read
from dlmsat.qmf.reading import parse

TAPS = johnston(12, 0.1).round(8)
WORDS = [f"{tap:.8f}" for tap in TAPS]
LINES = "\n".join(WORDS) + "\n"


def numbered(pattern):
    return "".join(pattern.format(n=n, word=word) + "\n" for n, word in enumerate(WORDS))


SPELLINGS = {
    "lines": LINES,
    "commas": ",".join(WORDS),
    "spaces": " ".join(WORDS),
    "wrapped": ", ".join(WORDS[:5]) + ",\n" + ", ".join(WORDS[5:]),
    "block": "\n".join(" ".join(WORDS[i : i + 4]) for i in (0, 4, 8)),
    "header": "Filter 12 B, from 1980\ncoefficient\n\n" + LINES,
    "comments": "# 12 taps\n% gain 1\n" + numbered("{word} // tap {n}"),
    "count": "12\n" + LINES,
    "index": "n,h\n" + numbered("{n},{word}"),
    "quoted": numbered('"{n}","{word}"'),
    "labels": numbered("h({n}) = {word}"),
    "named rows": "name,value\n" + numbered("h{n},{word}"),
    "named row": "lowpass," + ",".join(WORDS),
    "remarks beside": "n,h,remark\n" + numbered('{n},{word},"a tap, of 12"'),
    "bracketed negatives": "\n".join(f"({-tap})" if tap < 0 else f"{tap}" for tap in TAPS),
    "markdown": f"```csv\n{LINES}```",
    "high-pass beside": "".join(f"{tap}\t{tap * (-1) ** n}\n" for n, tap in enumerate(TAPS)),
    "decimal commas": LINES.replace(".", ","),
    "semicolons": "n;h\n" + numbered("{n};{word}").replace(".", ","),
    "minus signs": LINES.replace("-", "−"),
    "fortran": "\n".join(f"{tap:.9E}".replace("E", "D") for tap in TAPS),
    "matlab": "h = [" + " ...\n".join(WORDS) + "];",
    "numpy": f"np.{TAPS!r}",
    "c": "/* taps:\n 12 */\nconst float h[12] = {\n" + numbered("  {word}f,") + "};\n",
    "coe": "radix=10;\ncoefdata=\n" + ",\n".join(WORDS) + ";",
    "json list": json.dumps(TAPS.tolist(), indent=1),
    "json result": json.dumps({"seed": 1, "coefficients": TAPS.tolist()}),
    "old mac": LINES.replace("\n", "\r"),
    "integers": ",".join(str(round(tap * 1e8)) for tap in TAPS),
    "numbered integers": "".join(f"{n},{round(tap * 1e8)}\n" for n, tap in enumerate(TAPS)),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_spellings(name, tmp_path):
    (tmp_path / "h").write_bytes(SPELLINGS[name].encode())
    np.testing.assert_allclose(read(tmp_path / "h"), TAPS, rtol=1e-12)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(encoding, tmp_path):
    (tmp_path / "h").write_bytes(f"Größe\n{LINES}".replace("\n", "\r\n").encode(encoding))
    np.testing.assert_array_equal(read(tmp_path / "h"), TAPS)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no line consists of numbers"),
        (LINES.replace(WORDS[3], "0.O3", 1).encode(), "line 4: '0.O3' is not a number"),
        (LINES.replace(WORDS[0], "0.O3").encode(), "line 12: '0.O3' is not a number"),
        (LINES.replace(WORDS[3], "nan", 1).encode(), "coefficient 4 is not a finite"),
        ("\n".join(WORDS[1:]).encode(), "not 11"),
        (numbered("{n},{word}").replace(WORDS[3], "", 1).encode(), "line 4: a cell is empty"),
        (b"PK\x03\x04\x00\x00", "not text"),
        (b"1 " * 600_000, "too large"),
        (
            "".join(f"{a},{b}\n" for a, b in zip(TAPS, johnston(12, 0.14), strict=True)).encode(),
            "holds 2 filters",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_errors_name_the_file_and_the_cause(content, cause, tmp_path):
    (tmp_path / "h.txt").write_bytes(content)
    with pytest.raises(InputError, match=rf"h\.txt: .*{cause}"):
        read(tmp_path / "h.txt")


@settings(max_examples=300)
@given(st.text('0159.,;-e \n[]{}"=#/*nafh', max_size=30))
def test_any_text_gives_a_filter_or_an_input_error(text):
    try:
        half = parse(text)
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert 0.5 < 2 * half.sum() < 1.5
