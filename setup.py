"""Builds one extension per ``.pyx`` file, each with the C folders that its package wraps."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKING = bool(os.environ.get("DLMSAT_CHECKING"))
OPTIMISATION = ["-O1", "-g"] if CHECKING else ["-O3", "-g0"]
C_FOLDERS = {
    "dlmsat": [],
    "sat": ["sat"],
    "optimize": ["nonlinear"],
    "network": ["network"],
    "qmf": ["qmf"],
}


def files(folders: list[Path], pattern: str) -> list[str]:
    return sorted(str(path) for folder in folders for path in folder.rglob(pattern))


def extension(pyx: Path) -> Extension:
    folders = [Path("csrc", name) for name in ["common", *C_FOLDERS[pyx.parent.name]]]
    return Extension(
        ".".join(pyx.with_suffix("").parts),
        sources=[str(pyx), *files(folders, "*.c")],
        depends=files(folders, "*.h"),
        include_dirs=["csrc"],
        libraries=["m"],
        # Fused multiply-adds round differently, and a seed must give one run on every machine.
        extra_compile_args=["-std=c11", *OPTIMISATION, "-ffp-contract=off", "-fvisibility=hidden"],
        define_macros=[("DLM_CHECKING", None)] if CHECKING else [],
    )


setup(
    ext_modules=cythonize(
        [extension(pyx) for pyx in sorted(Path("dlmsat").rglob("*.pyx"))],
        build_dir="build/cython",
        compiler_directives={"language_level": 3},
    )
)
