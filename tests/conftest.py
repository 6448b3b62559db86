import os

# Before numpy loads: its threads would fight the processes that the real-time tests start.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

from bci_assist.daemon.ipc.client import stop
from bci_assist.sources.lsl.config import configure_lsl

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=25, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
pytest_plugins = [
    "support.systems",
    "support.live",
    "support.scenario",
    "support.room",
    "support.accessibility",
    "support.uno",
    "support.wearer",
]
# Any test that uses LSL sees every other's streams, so only these can run beside one.
WITHOUT_LSL = {
    *("backends", "bus_restart", "cyton", "cyton_daemon", "deb", "firmware", "focus", "keys", "lock_screen"),
    *("macos_input", "macos_session", "macos_sight", "overlay", "overlay_points"),
    *("speech", "survey", "tray", "wayland", "wayland_portal"),
}


def turn_of(item):
    """Two workers take the tests on the wall clock, while a third computes. Whoever is free then helps that one."""
    name = item.path.stem.removeprefix("test_")
    if item.get_closest_marker("realtime"):
        return (1, "apart") if name in WITHOUT_LSL else (0, "realtime")
    return 2 if name == "figures" else 3, f"{item.path.parent.name}-{name}"  # the longest must not come last


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: turn_of(item)[0])
    for item in items:
        item.add_marker(pytest.mark.xdist_group(turn_of(item)[1]))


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
