"""Figures without a display, and without importing Matplotlib before one is drawn."""

import io
from typing import TYPE_CHECKING, Any

from dlmsat.common.archives import format_suffix
from dlmsat.common.errors import InputError, UsageError
from dlmsat.common.files import FilePath, replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DOTS_PER_INCH = 130


def new_figure(**settings: Any) -> "Figure":
    """A Matplotlib ``Figure`` with these settings, which pyplot knows nothing of."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError("drawing needs Matplotlib: pip install matplotlib") from None
    return Figure(**{"layout": "constrained", **settings})


def save_figure(figure: "Figure", path: FilePath) -> None:
    """Write ``figure`` in the format that the suffix of ``path`` names, or without one as PNG."""
    suffix = format_suffix(path)[1:] or "png"
    known = figure.canvas.get_supported_filetypes()
    if suffix not in known:
        raise UsageError(f"{path}: a picture's suffix must be one of {', '.join(sorted(known))}")
    picture = io.BytesIO()  # some formats are written out of order, which a stream does not allow
    figure.savefig(picture, format=suffix, dpi=DOTS_PER_INCH)
    with replacing(path, "wb") as file:
        file.write(picture.getvalue())
