"""Holds the project's names and the build's options, and runs the build tools."""

from __future__ import annotations

import shutil
import subprocess
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from start import ROOT

NAME = "bci-assist"
TITLE = "Eye control"
SUMMARY = "Run the desktop with your eyes"
INSTALLER = ROOT / "installer"


@dataclass(frozen=True)
class BuildJob:
    work: Path
    out: Path
    python: Path | None = None
    own_python: bool = False
    quick: bool = False


@cache
def version() -> str:
    import tomllib  # here, so that an old Python gets as far as being told so

    return str(tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"])


def tool(name: str, remedy: str) -> str:
    return shutil.which(name) or sys.exit(f"This build needs {name}. {remedy}")


def run(*command: str | Path, environment: dict[str, str] | None = None) -> None:
    """Runs a tool, with its output on standard error: standard output is for the name of the file built."""
    if subprocess.run(command, stdout=sys.stderr, env=environment, check=False).returncode:
        sys.exit(f"{Path(command[0]).name} failed; the lines above say why.")


def write(path: Path, text: str, mode: int = 0o644) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8", newline="\n")
    path.chmod(mode)


def remove(folder: Path, *patterns: str) -> None:
    for path in [path for pattern in patterns for path in folder.glob(pattern)]:
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)
