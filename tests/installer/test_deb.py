"""The package's whole life on this computer, used by an account that is not root."""

import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from configparser import ConfigParser
from pathlib import Path

import psutil
import pytest

from bci_assist.values.eeg import Recording, StreamInfo
from support.accessibility import require, wait_for_window
from support.data import noise_with_looks, write_edf
from support.live import wait_for

pytestmark = [pytest.mark.realtime, pytest.mark.only_on("linux", because="it installs a .deb")]
INSTALLER = Path(__file__).parents[2] / "installer"
PYTHON = "/usr/lib/bci-assist/bin/python3"
MENU_ENTRY = "/usr/share/applications/bci-assist.desktop"


def run(*command, **options):
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, timeout=600, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def dpkg(*words):
    return run("dpkg", "--force-unsafe-io", *words)


def installed_version():
    query = ["dpkg-query", "--show", "--showformat=${Version}", "bci-assist"]
    return subprocess.run(query, capture_output=True, text=True).stdout


def running():
    return [each for each in psutil.process_iter(["cmdline"]) if (each.info["cmdline"] or [""])[0] == PYTHON]


@pytest.fixture(scope="module")
def package():
    require("dpkg", "ar", "desktop-file-validate", "/usr/bin/python3")
    if os.geteuid() != 0:
        pytest.skip("only root can install a package")
    if installed_version():
        pytest.skip("bci-assist is installed here, and must not be disturbed")
    with tempfile.TemporaryDirectory() as folder:
        yield Path(run(sys.executable, INSTALLER / "build.py", "deb", "--quick", "--out", folder, umask=0o077).strip())


@pytest.fixture
def account(package, display):
    """What `subprocess` needs to run a command as `nobody`, who has a home folder for the while."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.chown(folder, "nobody")
        environment = {"HOME": folder, "PATH": "/usr/bin:/bin", "LANG": "C.UTF-8", "DISPLAY": os.environ["DISPLAY"]}
        # No buses, so that none is started to outlive the test.
        environment |= {f"DBUS_{kind}_BUS_ADDRESS": f"unix:path={folder}/no-bus" for kind in ("SESSION", "SYSTEM")}
        try:
            yield {"user": "nobody", "group": "nogroup", "extra_groups": [], "env": environment, "cwd": Path(folder)}
        finally:
            dpkg("--purge", "bci-assist")


def next_version_of(package, folder):
    """The same files under a higher number, which saves a second build."""
    run("dpkg-deb", "--control", package, folder / "control")
    control = folder / "control/control"
    control.write_text(control.read_text().replace("\nVersion: ", "\nVersion: 1:"))
    run("tar", "-cf", folder / "control.tar", "-C", control.parent, ".")
    run("ar", "r", copy := shutil.copy(package, folder), folder / "control.tar")
    return copy


def test_installed_run_upgraded_and_removed(package, account, start):
    folder = account["cwd"]
    dpkg("--install", package)
    ours = [Path(line) for line in dpkg("--listfiles", "bci-assist").splitlines() if "bci-assist" in line]
    assert "decode: ok" in run(PYTHON, "-P", "-", input=(INSTALLER / "smoke.py").read_text(), **account)
    assert "alsa-utils" in run("dpkg-deb", "--field", package, "Depends").strip().split(", ")
    notices = Path("/usr/share/doc/bci-assist/copyright").read_text()
    assert all(words in notices for words in ("\nbrainflow ", "\nnumpy ", "GNU LESSER GENERAL PUBLIC LICENSE"))

    assert run("desktop-file-validate", MENU_ENTRY) == ""
    (entry := ConfigParser()).read(MENU_ENTRY)
    start(shlex.split(entry["Desktop Entry"]["Exec"]), **account)
    wait_for_window("Set up eye control")

    quiet = write_edf(folder / "quiet.edf", Recording(StreamInfo(128, ("Oz", "O1")), noise_with_looks(128, 900, 2)))
    shutil.chown(quiet, "nobody")
    run("bci-assist", "profile", "create", "Ann", **account)
    run("bci-assist", "autostart", "on", **account)
    run("bci-assist", "start", "--accept-flicker", "--profile", "Ann", "--source", f"file:{quiet}", **account)
    before = json.loads(run("bci-assist", "status", "--json", **account))

    with tempfile.TemporaryDirectory() as scratch:
        dpkg("--install", next_version_of(package, Path(scratch)))
    assert installed_version().startswith("1:")
    after = json.loads(run("bci-assist", "status", "--json", **account))
    assert (after["pid"], after["profile"]) == (before["pid"], "Ann"), "the person stays in control"
    assert run("bci-assist", "autostart", **account) == "on\n"
    assert f"TryExec={PYTHON}\n" in (folder / ".config/autostart/bci-assist.desktop").read_text()

    assert len(running()) > 3
    dpkg("--remove", "bci-assist")
    wait_for(lambda: not running(), 2, "the end of every process")
    assert not installed_version()
    assert not [path for path in ours if os.path.lexists(path)]
    home = os.environ | {"BCI_ASSIST_HOME": str(folder / ".local/share/bci-assist")}
    assert "Ann" in run(sys.executable, "-m", "bci_assist", "profile", "list", env=home)
