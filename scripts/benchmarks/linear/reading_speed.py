"""Print how fast LP and MPS files are read, beside HiGHS. HiGHS writes both from each program."""

import tempfile
from pathlib import Path

import highspy

import dlmsat
from dlmsat.common.decoding import open_text
from scripts.benchmarks.common import cpu_seconds_of, launch, medians, parser_for, print_table


def read_by_highs(path: Path) -> highspy.Highs:
    highs = highspy.Highs()
    highs.silent()
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        raise SystemExit(f"HiGHS cannot read {path}")
    return highs


def row_of(source: Path, path: Path, repeats: int) -> list[str]:
    with open_text(source) as file:
        (plain := path.with_name("source.mps")).write_text(file.read())
    read_by_highs(plain).writeModel(str(path))
    ours, theirs = medians(
        [
            (cpu_seconds_of(dlmsat.read, path), cpu_seconds_of(read_by_highs, path))
            for _ in range(repeats)
        ]
    )
    figures = f"{path.stat().st_size / 1e6:.1f}", f"{ours:.3f}", f"{theirs / ours:.1f}×"
    return [source.name.split(".")[0] + path.suffix, *figures]


def main() -> None:
    parser = parser_for(__doc__, seeds=3)
    parser.add_argument("programs", type=Path, nargs="+", help="MPS files, plain or compressed")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        paths = Path(folder, "f.lp"), Path(folder, "f.mps")
        rows = (
            row_of(each, path, arguments.seeds) for each in arguments.programs for path in paths
        )
        print_table(["File", "MB", "Seconds", "Speed against HiGHS"], rows)


if __name__ == "__main__":
    launch(main)
