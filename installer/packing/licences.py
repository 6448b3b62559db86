"""Collects the licence of everything in an installer into one text."""

import re
import sys
from importlib.metadata import Distribution, distributions
from pathlib import Path

from packing.project import NAME
from packing.runtime import Runtime
from start import ROOT

_FILE_NAME = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
# Some wheels name a standard licence and leave its text out. These wheels have it.
_TEXT_FOUND_UNDER = {"LGPL-3.0": "pystray", "MIT": "six", "BSD": "joblib"}
_OPENING = f"""\
{NAME} comes with the programs below, each under its own licence. None is changed, except that unused files are left
out. Each one's source is at the address given. Those under the LGPL (Qt with PySide6, pynput and pystray) are separate
files in the site-packages folder, which you may replace. Qt's source is at https://code.qt.io. wordfreq's word lists
are under CC BY-SA 4.0, and the METADATA file in its dist-info folder credits their sources. BrainFlow includes
libraries from the makers of some amplifiers, which remain under those makers' terms."""


def licences(runtime: Runtime) -> str:
    sections = [(ROOT / "LICENSE").read_text("utf-8"), _OPENING]
    for folder in (runtime.folder, runtime.packages.parent):
        sections += [f"Python {runtime.version}\n\n{_read(path)}" for path in folder.glob("LICENSE*.txt")]
    packages = sorted(distributions(path=[str(runtime.packages)]), key=lambda package: package.name.lower())
    sections += [_section(package, runtime.packages) for package in packages if package.name != NAME]
    return f"\n\n{'=' * 79}\n\n".join(section.strip() for section in sections) + "\n"


def _section(package: Distribution, folder: Path) -> str:
    def fields(*names: str) -> list[str]:
        return [value for name in names for value in package.metadata.get_all(name) or []]

    classified = [line.rpartition(":: ")[2] for line in fields("Classifier") if line.startswith("License ::")]
    named = "\n".join(fields("License-Expression") or fields("License") or classified)
    paths = [folder / file for file in package.files or [] if _FILE_NAME.search(file.as_posix())]
    texts = [_read(path) for path in paths if path.is_file() and path.suffix not in (".py", ".pyi")]
    if not texts:
        holder = next((holder for name, holder in _TEXT_FOUND_UNDER.items() if name in named), None)
        if not holder:
            sys.exit(f"{package.name} comes with no licence text. Add its licence to {Path(__file__).name}.")
        texts = [f"Copyright its authors. The terms are those printed under {holder}."]
    heading = [
        f"{package.name} {package.version}",
        *fields("Author", "Author-email", "Home-page", "Project-URL"),
        named,
    ]
    return "\n\n".join(["\n".join(heading), *texts])


def _read(path: Path) -> str:
    return path.read_text("utf-8", "replace")
