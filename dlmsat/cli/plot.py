"""Draw the search profile that --profile recorded.

example:
  dlmsat f.cnf --profile run.json; dlmsat plot run.json -o run.png
"""

import argparse
import os
from importlib import import_module

from dlmsat.common.archives import split_suffix
from dlmsat.common.decoding import naming
from dlmsat.common.errors import InputError
from dlmsat.common.files import is_standard_output, require_writable
from dlmsat.common.plotting import new_figure, save_figure
from dlmsat.common.profile import Profile

KINDS = {"sat": "task", "optimize": "optimize"}  # of profile, and the package that draws each


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("profile", metavar="PROFILE", help="a file written by --profile")
    parser.add_argument(
        "-o",
        "--out",
        metavar="FILE",
        help="the picture, as .png, .svg or .pdf (default: the profile's name with .png)",
    )


def run(arguments: argparse.Namespace) -> int:
    source = arguments.profile
    profile = Profile.load(source)
    if profile.kind not in KINDS:
        raise InputError(f"{source}: a profile of the kind {profile.kind!r} cannot be drawn")
    beside = "-" if source == "-" else f"{os.path.splitext(split_suffix(source)[0])[0]}.png"
    picture = arguments.out or beside
    require_writable(picture, source)
    figure = new_figure()
    with naming(source):
        import_module(f"dlmsat.{KINDS[profile.kind]}.plot").draw(profile, figure)
    save_figure(figure, picture)
    if not is_standard_output(picture):
        print(picture)
    return 0
