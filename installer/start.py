#!/usr/bin/env python3
"""Sets up whatever is missing, then runs bci-assist from this checkout. Needs only Python's standard library.

python3 installer/start.py demo     watch a simulated person use it
python3 installer/start.py test     run the quick tests; with --slow, all the others; other words go to pytest
python3 installer/start.py add-brainflow    install BrainFlow too, for a Ganglion, Muse, Unicorn and others
python3 installer/start.py WORDS    anything else goes to bci-assist

On Windows, type `py` in place of `python3`.
"""

from __future__ import annotations

import hashlib
import importlib.util
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = ENVIRONMENT / "installed.txt"

QT_PACKAGES = [
    "fonts-dejavu-core",
    "libdbus-1-3",
    "libegl1",
    "libfontconfig1",
    "libgl1",
    "libglib2.0-0",
    "libx11-xcb1",
    "libxcb-cursor0",
    "libxcb-icccm4",
    "libxcb-image0",
    "libxcb-keysyms1",
    "libxcb-randr0",
    "libxcb-render-util0",
    "libxcb-shape0",
    "libxcb-shm0",
    "libxcb-sync1",
    "libxcb-xfixes0",
    "libxcb-xkb1",
    "libxkbcommon-x11-0",
]
# For the voice, and for asking applications about the caret and password fields.
ASSISTIVE_PACKAGES = ["at-spi2-core", "espeak-ng"]
# For the call for help. PipeWire and PulseAudio bring their own players, but plain ALSA and a forwarded server do not.
ALSA_PLAYER, PULSEAUDIO_PLAYER = "alsa-utils", "pulseaudio-utils"
TEST_PACKAGES = [
    *("chromium", "dbus", "git", "i3lock", "mousepad", "openbox", "poppler-utils", "trayer"),
    *("desktop-file-utils", "python3"),  # for the .deb
    *("x11-xkb-utils", "x11-xserver-utils", "xcompmgr", "xdotool", "xterm", "xvfb", "zenity"),
    *("avr-libc", "gcc", "gcc-avr", "libc6-dev", "libelf-dev", "libsimavr-dev"),
    *("mutter", "xwayland", "xdg-desktop-portal-gnome", "pipewire", "wireplumber"),
    *("gstreamer1.0-tools", "gstreamer1.0-pipewire", "gstreamer1.0-plugins-base"),
]
IN_PARALLEL = ["--dist=loadgroup", "--no-loadscope-reorder"]
QUICK_TESTS = ["-m", "not slow", "--numprocesses=auto", "--maxprocesses=4", *IN_PARALLEL]
SLOW_TESTS = ["-m", "slow", "--numprocesses=3", *IN_PARALLEL]  # those on the wall clock mostly wait
# These commands open no window, so they must not ask anybody for an administrator's password.
WINDOWLESS = {
    *("inspect", "decode", "calibrate", "evaluate", "profile", "layout", "--help", "-h", "--version"),
    *("report", "devices", "signal", "autostart", "stop-flicker", "add-brainflow"),
    *("stop", "sleep", "wake", "headset-off", "status", "watch", "keyboard", "pointer", "practice", "next-click"),
}


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def run(command: list[str], remedy: str) -> None:
    """Its output goes to standard error, so that `decode` can still be piped."""
    if subprocess.run(command, stdout=sys.stderr, check=False).returncode:
        sys.exit(f"That step failed; the lines above say why. {remedy}")


def debian_packages(command: str) -> list[str]:
    wanted = [] if command in WINDOWLESS else [*QT_PACKAGES, *ASSISTIVE_PACKAGES, ALSA_PLAYER, PULSEAUDIO_PLAYER]
    if command == "test":
        wanted += TEST_PACKAGES
    elif command == "demo" and not os.environ.get("DISPLAY"):
        wanted.append("xvfb")
    if not PYTHON.exists():
        if importlib.util.find_spec("ensurepip") is None:
            wanted.append("python3-venv")
        # pynput needs evdev, which comes only as C source.
        if not shutil.which("gcc"):
            wanted += ["gcc", "libc6-dev"]
        if not Path(sysconfig.get_path("include"), "Python.h").exists():
            wanted.append("python3-dev")
    return wanted


def install_debian_packages(wanted: list[str]) -> None:
    if sys.platform != "linux":
        return
    if not wanted or not (shutil.which("apt-get") and shutil.which("dpkg-query")):
        return
    query = ["dpkg-query", "--show", "--showformat=${db:Status-Abbrev} ${Package} ${Provides}\n"]
    rows = subprocess.run(query, capture_output=True, text=True, check=False).stdout.replace(",", " ").splitlines()
    present = {name for row in rows if row.startswith("ii") for name in row.split()}
    if not (missing := [name for name in wanted if name not in present]):
        return
    say(f"Installing these system packages with apt-get: {' '.join(missing)}")
    remedy = f"Ask an administrator to run: apt-get install {' '.join(missing)}"
    if os.geteuid() != 0 and not shutil.which("sudo"):
        sys.exit(f"That needs root, and there is no sudo here. {remedy}")
    apt = [*([] if os.geteuid() == 0 else ["sudo"]), "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    subprocess.run([*apt, "update"], stdout=sys.stderr, check=False)  # one dead mirror need not stop the install
    run([*apt, "install", "--yes", "--no-install-recommends", *missing], remedy)


def source_state() -> str:
    # The tray is copied into the environment, so a change to it needs a new install too.
    sources = [ROOT / "pyproject.toml", *sorted((ROOT / "tray").rglob("*.py"))]
    return hashlib.sha256(os.fsencode(ROOT) + b"".join(path.read_bytes() for path in sources)).hexdigest()


def is_installed(extras: str) -> bool:
    installed = STAMP.read_text() if PYTHON.exists() and STAMP.exists() else ""
    return installed.startswith(source_state() + extras) or installed == source_state() + "[dev]"


def install_python_packages(extras: str) -> None:
    if is_installed(extras):
        return
    say(f"Installing bci-assist and its Python packages into {ENVIRONMENT}. The first time takes a few minutes.")
    if not (PYTHON.exists() and STAMP.exists()):
        run([sys.executable, "-m", "venv", str(ENVIRONMENT)], "Install Python's venv module and try again.")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--no-compile", "--disable-pip-version-check"]
    run([*pip, "--editable", f"{ROOT}{extras}"], "Check the internet connection and try again.")
    # pip would use one core and leave out the checkout. Python may be told not to keep what it compiles later.
    compiling = ["-W", "ignore", "-m", "compileall", "-qq", "-j0", "-x", r"site-packages.*[/\\]tests[/\\]"]
    subprocess.run([str(PYTHON), *compiling, str(ENVIRONMENT), str(ROOT / "src")], check=False)
    STAMP.write_text(source_state() + extras)


def require_recent_python() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 - an older Python gets this far, such as that of macOS
        sys.exit("bci-assist needs Python 3.11 or newer. Install it, and run this script with it.")


def hand_over(program: list[str]) -> None:
    if sys.platform == "win32":  # where exec would give the prompt back while the program still runs
        signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C reaches the program too, which ends in order
        sys.exit(subprocess.run(program, check=False).returncode)
    os.execv(program[0], program)


def pytest_arguments(words: list[str]) -> list[str]:
    if "--slow" in words:
        return [*SLOW_TESTS, *(word for word in words if word != "--slow")]
    return words or QUICK_TESTS


def main(words: list[str]) -> None:
    require_recent_python()
    command = words[0] if words else "--help"
    install_debian_packages(debian_packages(command))
    brainflow = command == "add-brainflow" or any("brainflow:" in word.lower() for word in words)
    install_python_packages("[dev]" if command == "test" else "[brainflow]" if brainflow else "")
    if command == "add-brainflow":
        return say("BrainFlow is installed. Name the amplifier as brainflow:BOARD, such as brainflow:muse-2.")
    if command == "test":
        os.chdir(ROOT)
        os.environ["PYTHONUTF8"] = "1"  # the tests name no encoding for their files, and that of Windows is another
        program = [str(PYTHON), "-m", "pytest", *pytest_arguments(words[1:])]
    else:
        program = [str(PYTHON), "-P", "-m", "bci_assist", *(words or ["--help"])]
    hand_over(program)


if __name__ == "__main__":
    main(sys.argv[1:])
