"""A design as text for people, for other programs and for a C compiler."""

import re
from typing import TYPE_CHECKING, Any

from dlmsat.common.errors import UsageError
from dlmsat.qmf.digits import spell
from dlmsat.qmf.prototype import Measures

if TYPE_CHECKING:
    from dlmsat.qmf.result import Design

FORMAT_VERSION = 1
MEANINGS = (
    "reconstruction error",
    "passband energy",
    "stopband energy",
    "passband ripple",
    "stopband ripple",
    "transition width",
)


def measure_table(measures: Measures, ratios: Measures | None) -> str:
    notes = [f"{ratio:10.4f} of the reference's" for ratio in ratios] if ratios else [""] * 6
    rows = zip(Measures._fields, MEANINGS, measures, notes, strict=True)
    return "".join(f"{name:<9}{what:<22}{value:.4e}{note}\n" for name, what, value, note in rows)


def ratio_table(design: "Design") -> str:
    lines = [f"{'measure':<31}{'reference':>10}{'design':>12}{'ratio':>10}{'bound':>8}"]
    columns = (design.reference_measures, design.measures, design.ratios)
    for name, meaning, old, new, ratio in zip(Measures._fields, MEANINGS, *columns, strict=True):
        bound = f"{design.bounds[name]:8g}" if name in design.bounds else ""
        missed = "  missed" if name in design.missed else ""
        lines.append(f"{name:<9}{meaning:<22}{old:.4e}{new:12.4e} {ratio:9.4f}{bound}{missed}")
    return "\n".join(lines) + "\n"


def percent(share: float) -> str:
    """
    >>> percent(0.000634), percent(12.34)
    ('0.063%', '1200%')
    """
    return f"{float(f'{100 * share:.2g}'):g}%"


def misses(design: "Design") -> str:
    return ", ".join(f"{name} by {percent(share)}" for name, share in design.missed.items())


def coefficient_list(design: "Design") -> str:
    """One tap a line, with every digit that is needed to read it back."""
    return "".join(f"{tap!r}\n" for tap in design.coefficients.tolist())


def digit_table(design: "Design") -> str:
    """The integer taps and their powers of two."""
    assert design.integers is not None and design.adders is not None
    products, sums = design.adders
    width = max(len(str(tap)) for tap in design.integers)
    return (
        f"# {design.word_length}-bit taps; divide the filter's output by {design.scale!r}\n"
        f"# {products + sums} adders: {products} form the products and {sums} sum them\n"
    ) + "".join(f"{tap:>{width}}  # {spell(tap)}\n" for tap in design.integers)


def summary(design: "Design") -> dict[str, Any]:
    """What ``--json`` prints of a design."""
    content = {
        "success": design.success,
        "engine": design.engine,
        "coefficients": design.coefficients.tolist(),
        "ratios": design.ratios._asdict(),
        "bounds": design.bounds,
        "missed": design.missed,
        "measures": design.measures._asdict(),
        "reference_measures": design.reference_measures._asdict(),
        "filter_bank": design.filter_bank,
    }
    if design.adders is not None:
        content |= {
            "integers": design.integers,
            "scale": design.scale,
            "word_length": design.word_length,
            "digits": design.digits,
            "adders": sum(design.adders),
        }
    return content


def c_header(design: "Design", name: str) -> str:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name):
        raise UsageError(f"{name!r} cannot begin the names in a C header")
    macro = name.upper()
    lines = [
        "/* The low-pass prototype h of a two-channel QMF bank, designed by dlmsat.",
        " * Analysis: h[n] and (-1)^n h[n]. Synthesis: 2 h[n] and -2 (-1)^n h[n].",
        " *",
        *(f" * {line}" for line in ratio_table(design).splitlines()),
        " */",
        f"#ifndef {macro}_H",
        f"#define {macro}_H",
        "",
        "#include <stdint.h>",
        "",
        f"#define {macro}_TAPS {len(design.coefficients)}",
        "",
        f"static const double {name}_coefficients[{macro}_TAPS] = {{",
        *(f"    {tap!r}," for tap in design.coefficients.tolist()),
        "};",
    ]
    if design.integers is not None:
        lines += [
            "",
            f"/* {name}_coefficients[n] is {name}_integers[n] / {macro}_SCALE. */",
            f"#define {macro}_SCALE {design.scale!r}",
            "",
            f"static const int32_t {name}_integers[{macro}_TAPS] = {{",
            *(f"    {tap}, /* {spell(tap)} */" for tap in design.integers),
            "};",
        ]
    return "\n".join([*lines, "", "#endif", ""])
