"""Draw the search profile that --profile recorded."""

import argparse
import os
from importlib import import_module

from dlmsat.errors import InputError, UsageError
from dlmsat.plotting import new_figure, save_figure
from dlmsat.profile import Profile

KINDS = ("sat", "optimize")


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
    picture = arguments.out or f"{os.path.splitext(source)[0]}.png"
    if os.path.exists(picture) and os.path.samefile(picture, source):
        raise UsageError(f"the picture would overwrite {source}; name another with --out")
    figure = new_figure()
    try:
        import_module(f"dlmsat.{profile.kind}.plot").draw(profile, figure)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    save_figure(figure, picture)
    print(picture)
    return 0
