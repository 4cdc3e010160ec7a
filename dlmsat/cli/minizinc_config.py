"""Print the file by which MiniZinc finds this installation.

example:
  mkdir -p ~/.minizinc/solvers
  dlmsat minizinc-config > ~/.minizinc/solvers/dlmsat.msc
  minizinc --solver dlmsat --time-limit 60000 model.mzn
"""

import argparse
import json
import os
import shutil
import sys
import sysconfig

from dlmsat import __version__
from dlmsat.common.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    """It has no options."""


def run(arguments: argparse.Namespace) -> int:
    """MiniZinc follows links, so given the interpreter it would leave a virtual environment."""
    folders = os.pathsep.join([sysconfig.get_path("scripts"), os.path.dirname(sys.argv[0])])
    if (command := shutil.which("dlmsat", path=folders)) is None:
        raise InputError("MiniZinc needs the dlmsat command, which is not installed")
    configuration = {
        "id": "dlmsat",
        "name": "dlmsat",
        "description": "Lagrangian search on MiniZinc's linear library",
        "version": __version__,
        "tags": ["mip", "int", "float"],
        "executable": os.path.abspath(command),
        "mznlib": "-Glinear",
        "needsMznExecutable": True,
        "stdFlags": ["-t", "-r", "-p", "-f"],
    }
    print(json.dumps(configuration, indent=2))
    return 0
