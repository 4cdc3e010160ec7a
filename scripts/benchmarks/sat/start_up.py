"""Print how long the installed command takes on 20 variables, beside an empty run of Python."""

import sys
import tempfile
from pathlib import Path

from scripts.benchmarks.common import launch, medians, parser_for, print_table, run_command
from scripts.benchmarks.sat.families.uniform import write_3_sat


def main() -> None:
    repeats = parser_for(__doc__, repeats=40).parse_args().repeats
    with tempfile.TemporaryDirectory() as folder:
        write_3_sat(path := Path(folder, "f.cnf"), 60, ratio=3)
        commands = [Path(sys.executable).with_name("dlmsat"), path], [sys.executable, "-c", "pass"]
        ours, bare = medians(
            [1000 * run_command(*words, expect=[0, 10, 20]).seconds for words in commands]
            for _ in range(repeats)
        )
    row = [f"{ours:.1f}", f"{bare:.1f}", f"{ours / bare:.1f}×"]
    print_table(["`dlmsat`, ms", "`python -c pass`, ms", "Ratio"], [row], text_columns=0)


if __name__ == "__main__":
    launch(main)
