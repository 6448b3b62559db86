"""Installs the product into a real Python. A frozen program would not do: the product starts itself with `-m`."""

import os
import re
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from uv import find_uv_bin

from packing.project import NAME, BuildJob, remove, run, write
from packing.trimming import trim_packages, trim_python
from start import ROOT

BUNDLED_PYTHON = "3.13"
OLDEST_MACOS = "14.0"  # as Qt's wheels demand
OLDEST_GLIBC = "2.35"  # as pylsl's wheel demands
_WHEELS = {
    "windows": "{}-pc-windows-msvc",
    "macos": "{}-apple-darwin",
    "linux": "{}-manylinux_" + OLDEST_GLIBC.replace(".", "_"),
}
# pynput needs evdev only for a back end that the product never uses, and it has no wheels.
_LEFT_OUT = "evdev\n"


@dataclass(frozen=True)
class Runtime:
    """The Python installation that goes into an installer."""

    folder: Path
    system: str
    processor: str
    version: str

    @property
    def packages(self) -> Path:
        return self.folder / ("Lib" if self.system == "windows" else f"lib/python{self.version}") / "site-packages"


def bundle_python(job: BuildJob, folder: Path, system: str, processor: str) -> Runtime:
    source = job.python or _download(job.work / "download", system, processor)
    runtime = Runtime(folder, system, processor, _version_of(source, system))
    shutil.copytree(source, folder, symlinks=True)
    remove(runtime.packages, "*")
    trim_python(folder)
    if system == "windows":
        # With this file, Python reads no variable, registry key or package that another Python has left about.
        lines = ["Lib", "DLLs", r"Lib\site-packages", "import site", ""]
        write(folder / f"python{runtime.version.replace('.', '')}._pth", "\n".join(lines))
    else:
        # The packages of the user's own Python would otherwise come before ours.
        startup_line = "import site, sys; sys.path[:] = [path for path in sys.path if path != site.USER_SITE]\n"
        write(runtime.packages / "no-user-site.pth", startup_line)
    return runtime


def add_product(job: BuildJob, runtime: Runtime) -> None:
    write(left_out := job.work / "left-out.txt", _LEFT_OUT)
    wheels = job.work / "wheel"
    run(find_uv_bin(), "build", "--quiet", "--wheel", "--python", sys.executable, "--out-dir", wheels, ROOT)
    (wheel,) = wheels.glob("*.whl")
    run(
        *(find_uv_bin(), "pip", "install", "--quiet", "--python", sys.executable, "--target", runtime.packages),
        *("--python-version", runtime.version, "--python-platform", _WHEELS[runtime.system].format(runtime.processor)),
        *("--only-binary", ":all:", "--link-mode", "copy", "--excludes", left_out.as_uri()),
        f"{NAME}[brainflow] @ {wheel.as_uri()}",
        environment=os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS},
    )
    trim_packages(runtime.packages, runtime.system)


def compile_bytecode(python: Path, folder: Path) -> None:
    """Compiles now, or every start is slow: Python cannot in a read-only folder, and must not in a signed one."""
    options = ["-qq", "-f", "-j0", "--invalidation-mode", "unchecked-hash"]
    run(python, "-I", "-B", "-W", "ignore", "-m", "compileall", *options, "-s", folder, folder)


def _download(folder: Path, system: str, processor: str) -> Path:
    """Downloads python-build-standalone, which uv checks against the checksum that it carries."""
    request = f"cpython-{BUNDLED_PYTHON}-{system}-{processor}-{'gnu' if system == 'linux' else 'none'}"
    run(find_uv_bin(), "python", "install", "--no-bin", "--no-registry", "--install-dir", folder, request)
    return next(folder.glob(f"cpython-{BUNDLED_PYTHON}.*"))


def _version_of(folder: Path, system: str) -> str:
    program, marks = ("pythonw.exe", "python3*.dll") if system == "windows" else ("bin/python3", "lib/python3.*/os.py")
    for mark in folder.glob(marks) if (folder / program).exists() else ():
        found = re.search(r"python3\.?(\d\d)\b", mark.resolve().relative_to(folder.resolve()).as_posix())
        if found and int(found[1]) >= 11:
            return f"3.{found[1]}"
    sys.exit(f"{folder} holds no Python 3.11 or newer for {system}. Name the folder that has {program} in it.")
