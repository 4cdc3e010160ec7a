"""Builds one extension per ``.pyx`` file, each with the C folders that its package wraps.

Files are compiled on every core, or on as many as DLMSAT_BUILD_JOBS says.
"""

import os
import platform
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.modified import newer_group

DEPENDENCIES = [
    "backports.zstd; python_version < '3.14'",
    "highspy>=1.16.1",
    "isal>=1.8",
    "numpy>=1.26",
    "pindakaas>=0.6",
    "psutil",
    "python-sat>=1.9.dev24",
    "scipy>=1.12",
    "tqdm",
]
CHECKING = bool(os.environ.get("DLMSAT_CHECKING"))
GENERATED = Path("build", "cython")
RUNTIME = "dlmsat._cython"  # memoryviews and function objects, which each extension would repeat
C_FOLDERS = {
    "common": [],
    "dlmsat": ["model", "formats", "presolve", "relaxation", "search"],
    "optimize": ["nonlinear"],
    "network": ["network"],
    "qmf": ["qmf"],
}
# These bridges loop over every literal that comes from Python, and over linear constraints.
HOT_BRIDGES = {"dlmsat": "-O3", "optimize": "-O2"}
# Fused multiply-adds round differently, and a seed must give one run on every machine.
FLAGS = ["-std=c11", "-ffp-contract=off", "-fvisibility=hidden"]


def optimisation(source: Path) -> list[str]:
    """Cython writes fifteen lines for each of ours, and few of them run in an inner loop."""
    generated = source.is_relative_to(GENERATED)
    if CHECKING:
        return ["-DDLM_CHECKING", *(["-O0", "-g1"] if generated else ["-O1", "-g"])]
    if not generated:
        return ["-O3", "-g0"]
    return [HOT_BRIDGES.get(source.parent.name, "-O1"), "-g0"]


def uno() -> list[str]:
    """Uno has wheels for glibc and for macOS from 15 on. No marker can tell glibc from musl, so the
    build decides that. Some versions of pip fail to compare Linux's release with a number."""
    if platform.libc_ver()[0] == "glibc":
        return ["unopy>=0.5,<0.6; python_version < '3.15'"]
    kernels = " or ".join(f"'Darwin Kernel Version {n}.' in platform_version" for n in (24, 25))
    return [f"unopy>=0.5,<0.6; python_version < '3.15' and ({kernels})"]


def jobs() -> int:
    if wanted := os.environ.get("DLMSAT_BUILD_JOBS"):
        return int(wanted)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class ParallelBuild(build_ext):
    """Compiles each file once and with its own flags, and leaves only the linking to setuptools."""

    def compile(self, source: str) -> str:
        (target,) = self.compiler.object_filenames([source], output_dir=self.build_temp)
        if self.force or newer_group([source, __file__, *files([Path("csrc")], "*.h")], target):
            flags = [*FLAGS, *optimisation(Path(source))]
            self.compiler.compile([source], self.build_temp, [], ["csrc"], extra_postargs=flags)
        return target

    def build_extensions(self) -> None:
        sources = {source for one in self.extensions for source in one.sources}
        longest_first = sorted(sources, key=os.path.getsize, reverse=True)
        with ThreadPoolExecutor(jobs()) as pool:
            objects = dict(zip(longest_first, pool.map(self.compile, longest_first), strict=True))
        for one in self.extensions:
            one.extra_objects = one.depends = [objects[source] for source in one.sources]
            one.sources, one.libraries = [], ["m"]
        super().build_extensions()


def files(folders: list[Path], pattern: str) -> list[str]:
    return sorted(str(path) for folder in folders for path in folder.rglob(pattern))


def extension(pyx: Path) -> Extension:
    folders = [Path("csrc", name) for name in ["common", *C_FOLDERS[pyx.parent.name]]]
    sources = [str(pyx), *files(folders, "*.c")]
    return Extension(".".join(pyx.with_suffix("").parts), sources, include_dirs=["csrc"])


setup(
    install_requires=DEPENDENCIES + uno(),
    cmdclass={"build_ext": ParallelBuild},
    ext_modules=cythonize(
        [*map(extension, sorted(Path("dlmsat").rglob("*.pyx"))), Extension(RUNTIME, [])],
        build_dir=str(GENERATED),
        shared_utility_qualified_name=RUNTIME,
        compiler_directives={"language_level": 3},
    ),
)
