import os
import re
from pathlib import Path

# Before numpy loads: its threads would fight the processes that the real-time tests start.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

from bci_assist.daemon.ipc.client import stop
from bci_assist.sources.lsl.config import configure_lsl
from support.data import needs_data

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=25, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
pytest_plugins = [
    "support.systems",
    "support.live",
    "support.scenario",
    "support.daemon_rig",
    "support.accessibility",
    "support.uno",
    "support.wearer",
]


def order_of(item):
    """Returns when a test runs, and the group that keeps it on one worker with its file's fixtures.

    The longest go first, so that no worker is left alone with one at the end. Tests on the wall clock come before
    those that only compute, which would starve them.
    """
    if item.get_closest_marker("long"):
        return 0, item.name
    file = f"{item.path.parent.name}-{item.path.stem}"
    if item.get_closest_marker("realtime"):
        return 1, f"realtime-{file}"
    return (2, item.name) if item.path.stem == "test_figures" else (3, file)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: order_of(item)[0])
    for item in items:
        item.add_marker(pytest.mark.xdist_group(re.sub(r"\W", "-", order_of(item)[1])))
        if any(mark.name in ("realtime", "long") or mark == needs_data.mark for mark in item.iter_markers()):
            item.add_marker(pytest.mark.slow)


def pytest_runtest_setup(item):
    if "PYTEST_XDIST_WORKER" in os.environ and hasattr(os, "nice") and not item.get_closest_marker("realtime"):
        os.nice(19)


@pytest.fixture(autouse=True, scope="session")
def off_the_real_desktop_and_network(tmp_path_factory):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "LSLAPICFG", "DBUS_SESSION_BUS_ADDRESS", "AT_SPI_BUS_ADDRESS"):
        os.environ.pop(name, None)
    os.environ["XDG_RUNTIME_DIR"] = runtime = str(tmp_path_factory.mktemp("run"))
    os.environ["SPEECHD_ADDRESS"] = f"unix_socket:{runtime}/no-speech.sock"
    os.environ["DBUS_SYSTEM_BUS_ADDRESS"] = f"unix:path={runtime}/no-system-bus"
    configure_lsl(tmp_path_factory.mktemp("lsl"))
    with Path(os.environ["LSLAPICFG"]).open("a") as config:  # its last section is [lab]
        config.write(f"SessionID = tests-{os.getpid()}\n")  # or each worker would find the others' streams


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("BCI_ASSIST_HOME", str(tmp_path / "home"))
    yield tmp_path / "home"
    if (tmp_path / "home/run/supervised").exists():  # it would outlive the test, and restart whatever is ended
        stop()


@pytest.fixture
def cli(capsys):
    """Runs a command in this process, and returns its exit code, output and errors."""
    from bci_assist.cli.main import main

    def run(*words):
        code = main([str(word) for word in words])
        return code, *capsys.readouterr()

    return run
