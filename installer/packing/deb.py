"""Builds the package for Debian and Ubuntu."""

import platform
import subprocess
import sys
from pathlib import Path

from packing.icon import save_icon
from packing.licences import licences
from packing.project import INSTALLER, NAME, SUMMARY, BuildJob, run, tool, version, write
from packing.runtime import OLDEST_GLIBC, Runtime, add_product, bundle_python, compile_bytecode
from start import ALSA_PLAYER, ASSISTIVE_PACKAGES, PULSEAUDIO_PLAYER, QT_PACKAGES

_SYSTEM_PYTHON = Path("/usr/bin/python3")  # the one that runs this script may be any other
# For BrainFlow's Unicorn and Enophone; for a sound server elsewhere; and for the overlay and its views on Wayland.
_RECOMMENDED = [
    *("libbluetooth3", PULSEAUDIO_PLAYER),
    *("xwayland", "gstreamer1.0-tools", "gstreamer1.0-pipewire", "gstreamer1.0-plugins-base"),
]
_FILES = {
    "prerm": ("DEBIAN", 0o755),
    NAME: ("usr/bin", 0o755),
    f"{NAME}.desktop": ("usr/share/applications", 0o644),
    f"70-{NAME}.rules": ("lib/udev/rules.d", 0o644),
}


def build(job: BuildJob) -> Path:
    dpkg_deb = tool("dpkg-deb", "Build it on Debian or Ubuntu.")
    tree = job.work / "tree"
    folder = tree / "usr/lib" / NAME
    if job.python or job.own_python:
        runtime = bundle_python(job, folder, "linux", platform.machine())
        needs, suffix = [], ""
    else:
        runtime = _borrow_system_python(folder)
        # Compiled wheels fit one minor version.
        needs, suffix = [f"python{runtime.version}"], f"+py{runtime.version}"
    add_product(job, runtime)
    compile_bytecode(folder / "bin/python3", folder / "lib")
    for name, (place, mode) in _FILES.items():
        write(tree / place / name, (INSTALLER / "deb" / name).read_text("utf-8"), mode)
    for size in (48, 256):
        save_icon(tree / f"usr/share/icons/hicolor/{size}x{size}/apps/{NAME}.png", size)
    write(tree / "usr/share/doc" / NAME / "copyright", licences(runtime))
    architecture = _ask("dpkg", "--print-architecture")
    write(tree / "DEBIAN/control", _control(tree, version() + suffix, architecture, needs))
    run("chmod", "-R", "u+rwX,go=rX", tree)  # whatever the builder's umask
    package = job.out / f"{NAME}_{version()}{suffix}_{architecture}.deb"
    run(dpkg_deb, "--root-owner-group", "-Znone" if job.quick else "-Zxz", "--build", tree, package)
    return package


def _borrow_system_python(folder: Path) -> Runtime:
    """Makes a virtual environment, so that `sys.executable` finds our packages and none of the system's."""
    python = tool(str(_SYSTEM_PYTHON), "Install the python3 package, or add --own-python.")
    minor = int(_ask(python, "-I", "-c", "import sys; print(sys.version_info.minor)"))
    if minor < 11:
        sys.exit(f"This system's Python is 3.{minor}, which is too old. Add --own-python.")
    write(folder / "pyvenv.cfg", f"home = {_SYSTEM_PYTHON.parent}\ninclude-system-site-packages = false\n")
    (folder / "bin").mkdir()
    (folder / "bin/python3").symlink_to(f"{_SYSTEM_PYTHON}.{minor}")
    return Runtime(folder, "linux", platform.machine(), f"3.{minor}")


def _control(tree: Path, full_version: str, architecture: str, needs: list[str]) -> str:
    libraries = [f"libc6 (>= {OLDEST_GLIBC})", "libstdc++6", *QT_PACKAGES]
    fields = {
        "Package": NAME,
        "Version": full_version,
        "Architecture": architecture,
        "Maintainer": f"The {NAME} authors",
        "Section": "utils",
        "Priority": "optional",
        "Installed-Size": _ask("du", "-sk", str(tree)).split()[0],
        "Depends": ", ".join([*needs, *libraries, *ASSISTIVE_PACKAGES, ALSA_PLAYER]),
        "Recommends": ", ".join(_RECOMMENDED),
        "Description": f"{SUMMARY}\n"
        " For people who can move only their eyes. It reads EEG: looking at a\n"
        " flickering patch moves the pointer, and a held blink clicks.\n"
        " .\n"
        " Flicker can cause seizures. This is not a medical device.",
    }
    return "".join(f"{name}: {value}\n" for name, value in fields.items())


def _ask(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
