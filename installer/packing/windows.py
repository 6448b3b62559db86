"""Builds the set-up program for Windows, on any system."""

import os
import shutil
from pathlib import Path

from packing.icon import save_icon
from packing.licences import licences
from packing.project import INSTALLER, NAME, SUMMARY, TITLE, BuildJob, run, tool, version, write
from packing.runtime import add_product, bundle_python


def build(job: BuildJob) -> Path:
    # NSIS does not put itself on the PATH of Windows.
    usual = shutil.which("makensis", path=os.environ.get("PROGRAMFILES(X86)", "") + r"\NSIS")
    makensis = usual or tool("makensis", "Install NSIS; on Debian, the nsis package.")
    runtime = bundle_python(job, job.work / "python", "windows", "x86_64")
    add_product(job, runtime)
    # LSL needs Microsoft's C++ library, which a new computer lacks. Qt's wheel has it.
    for library in (runtime.packages / "PySide6").glob("msvcp140*.dll"):
        shutil.copy(library, runtime.folder)
    write(job.work / "Licences.txt", licences(runtime))
    save_icon(job.work / f"{NAME}.ico", 256)
    program = job.out / f"{NAME}-{version()}-setup.exe"
    size_kb = sum(path.stat().st_size for path in runtime.folder.rglob("*")) // 1024
    names = {"NAME": NAME, "TITLE": TITLE, "SUMMARY": SUMMARY, "VERSION": version(), "SIZE_KB": size_kb}
    names |= {"WORK": job.work, "OUT": program, "COMPRESS": "off" if job.quick else "auto"}
    defines = [f"-D{name}={value}" for name, value in names.items()]
    run(makensis, "-V2", "-WX", *defines, INSTALLER / "windows/setup.nsi")
    return program
