"""A real headless GNOME compositor with its real portals and PipeWire, on a session bus of the test's own."""

import math
import os
import shutil
import signal
import subprocess
import tempfile
import threading
import time
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import numpy as np
import pytest
from jeepney import DBusAddress, MatchRule, message_bus, new_method_call
from jeepney.io.blocking import open_dbus_connection
from jeepney.wrappers import DBusErrorResponse, unwrap_msg
from Xlib.display import Display
from Xlib.protocol.display import Display as XConnection
from Xlib.protocol.event import event_class

from bci_assist.desktop.atspi.bus import DESKTOP
from bci_assist.desktop.session import backend
from bci_assist.desktop.wayland.portal.screens import monitors
from bci_assist.desktop.wayland.portal.session import SEEN_S
from bci_assist.values.geometry import Rect
from support.accessibility import require
from support.live import wait_for
from support.services import Service

_SERVICES = ("org.a11y.Bus", "org.freedesktop.portal.Desktop", "org.freedesktop.impl.portal.desktop.gnome")
_SERVICES += ("org.freedesktop.impl.portal.PermissionStore",)
_BUS = """<busconfig>
  <type>session</type>
  <listen>unix:path={folder}/bus</listen>
  <servicedir>{folder}/services</servicedir>
  <policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy>
</busconfig>"""
# WirePlumber only links streams here: it looks for no sound card, camera or Bluetooth.
_WIREPLUMBER = "policy.conf"
_LAUNCHER = DBusAddress("/org/a11y/bus", "org.a11y.Bus", "org.a11y.Bus")
_X_SOCKETS = Path("/tmp/.X11-unix")
_CHECKED = 1 << 4
_SHIFT, _LEFT_BUTTON = 42, 0x110
FRACTIONAL_SCALING = "experimental-features=['scale-monitor-framebuffer']\n"


def _mutter(service, part="", path=""):
    name = f"org.gnome.Mutter.{service}"
    return DBusAddress(path or "/" + name.replace(".", "/"), name, f"{name}.{part}".rstrip("."))


class Compositor:
    def __init__(self, folder, sizes, settings):
        self.folder, self._children = folder, []
        self.bus = self._locale = None
        (folder / "services").mkdir()
        for name in _SERVICES:
            shutil.copy(f"/usr/share/dbus-1/services/{name}.service", folder / "services")
        (folder / "bus.conf").write_text(_BUS.format(folder=folder))
        (folder / "config/glib-2.0/settings").mkdir(parents=True)
        (folder / "config/glib-2.0/settings/keyfile").write_text(
            f"[org/gnome/mutter]\ncenter-new-windows=true\n{settings}"
        )
        self.environment = {
            **{f"XDG_{name}_HOME": str(folder / name.lower()) for name in ("CONFIG", "CACHE", "DATA", "STATE")},
            "XDG_RUNTIME_DIR": str(folder),
            "XDG_CURRENT_DESKTOP": "GNOME",
            "XDG_SESSION_TYPE": "wayland",
            "WAYLAND_DISPLAY": "wayland-0",
            "DBUS_SESSION_BUS_ADDRESS": f"unix:path={folder}/bus",
            "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder}/bus",
            "GSETTINGS_BACKEND": "keyfile",
            "GSK_RENDERER": "cairo",
            "LC_ALL": "C.UTF-8",
        }
        self._monitors = sizes

    def start(self, layouts):
        self.run("dbus-daemon", "--nofork", f"--config-file={self.folder}/bus.conf")
        self.run("pipewire")
        wait_for(lambda: (self.folder / "bus").exists() and (self.folder / "pipewire-0").exists(), what="the buses")
        self.bus = open_dbus_connection(self.environment["DBUS_SESSION_BUS_ADDRESS"], auth_timeout=20)
        # Mutter takes its keyboard layouts from the system's locale service.
        facts = {"X11Layout": ("s", layouts), "X11Options": ("s", "grp:alt_shift_toggle")}
        address = self.environment["DBUS_SESSION_BUS_ADDRESS"]
        self._locale = Service(address, "org.freedesktop.locale1", GetAll=lambda _: ("a{sv}", facts))
        self.run("wireplumber", "-c", _WIREPLUMBER)
        # Where no X server has run yet, mutter makes this folder under its umask, and then refuses it as not writable.
        with suppress(FileExistsError):
            _X_SOCKETS.mkdir()
            _X_SOCKETS.chmod(0o1777)
        told = self.folder / "x11"
        self.run(
            *("mutter", "--headless", "--wayland", "--sm-disable", "--wayland-display=wayland-0"),
            *(f"--virtual-monitor={size}" for size in self._monitors),
            *("--", "sh", "-c", f'echo "$DISPLAY $XAUTHORITY" > {told}; exec sleep 3600'),
        )
        wait_for(lambda: told.exists() and told.read_text(), 40, "mutter")
        for service in ("RemoteDesktop", "ScreenCast", "DisplayConfig"):
            question = message_bus.NameHasOwner(_mutter(service).bus_name)
            wait_for(lambda question=question: self.bus.send_and_get_reply(question).body[0], 40, service)
        self.environment["DISPLAY"], self.environment["XAUTHORITY"] = told.read_text().split()

    def run(self, *command):
        with (self.folder / f"{Path(command[0]).name}.log").open("a") as log:
            streams = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
            child = subprocess.Popen(command, env=os.environ | self.environment, start_new_session=True, **streams)
        self._children.append(child)
        return child

    def call(self, address, method, signature=None, *arguments):
        return unwrap_msg(
            self.bus.send_and_get_reply(new_method_call(address, method, signature, arguments), timeout=20)
        )

    def scale(self, factor):
        """The first monitor's, with the others to its right."""
        serial, outputs, _, facts = self.call(_mutter("DisplayConfig"), "GetCurrentState")
        layout, x = [], 0
        for (connector, *_), [(mode, width, *_)], _ in outputs:
            layout.append((x, 0, 1.0 if x else factor, 0, not x, [(connector, mode, {})]))
            x += round(width / factor) if not x and facts["layout-mode"][1] == 1 else width
        self.call(_mutter("DisplayConfig"), "ApplyMonitorsConfig", "uua(iiduba(ssa{sv}))a{sv}", serial, 1, layout, {})

    def screenshot(self, width, height):
        """Straight from the compositor, past everything that is under test."""
        [path] = self.call(_mutter("ScreenCast"), "CreateSession", "a{sv}", {})
        session = _mutter("ScreenCast", "Session", path)
        self.call(session, "RecordArea", "iiiia{sv}", 0, 0, width, height, {})
        rule = MatchRule(type="signal", member="PipeWireStreamAdded")
        self.bus.send_and_get_reply(message_bus.AddMatch(rule))
        with self.bus.filter(rule) as signals:
            self.call(session, "Start")
            [node] = self.bus.recv_until_filtered(signals, timeout=20).body
        pipeline = f"pipewiresrc path={node} num-buffers=1 ! videoconvert ! videoscale"
        pipeline += f" ! video/x-raw,format=RGBx,width={width},height={height} ! fdsink"
        pixels = subprocess.run(["gst-launch-1.0", "-q", *pipeline.split()], capture_output=True, timeout=20).stdout
        self.call(session, "Stop")
        return np.frombuffer(pixels, np.uint8).reshape(height, width, 4)[..., :3]

    def close(self):
        for part in filter(None, (self.bus, self._locale)):
            part.close()
        for child in reversed(self._children):
            with suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGTERM)
            with suppress(subprocess.TimeoutExpired):
                child.wait(3)
            with suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGKILL)
            child.wait()


class Carer:
    """A hand on devices of its own, which also give the headless seat a mouse and a keyboard."""

    def __init__(self, compositor):
        self._call, self._answered = compositor.call, set()
        self._session = _mutter("RemoteDesktop", "Session", self._call(_mutter("RemoteDesktop"), "CreateSession")[0])
        self._call(self._session, "Start")
        self.taps(_SHIFT)
        self.moves_to(1, 1)

    def nudges(self, dx, dy):
        self._call(self._session, "NotifyPointerMotionRelative", "dd", dx, dy)

    def moves_to(self, x, y):
        self.nudges(-10000, -10000)
        self.nudges(x, y)

    def clicks(self):
        for down in (True, False):
            self._call(self._session, "NotifyPointerButton", "ib", _LEFT_BUTTON, down)

    def taps(self, *keycodes):
        for code, down in (*((code, True) for code in keycodes), *((code, False) for code in reversed(keycodes))):
            self._call(self._session, "NotifyKeyboardKeycode", "ub", code, down)

    def answers(self, button="Share", interaction=True, both_screens=False):
        """The portal's real dialog."""
        with open_dbus_connection(self._call(_LAUNCHER, "GetAddress")[0], auth_timeout=20) as bus:

            def ask(node, method, signature=None, *arguments):
                interface, member = method.rsplit(".", 1)
                interface = interface if "." in interface else f"org.a11y.atspi.{interface}"
                question = new_method_call(DBusAddress(node[1], node[0], interface), member, signature, arguments)
                return unwrap_msg(bus.send_and_get_reply(question, timeout=20))[0]

            parts = wait_for(lambda: self._new_dialog(ask), 40, "the dialog")
            if both_screens:
                wait_for(lambda: self._ticks(parts["list item"][-1], parts["window"][0], ask), what="the tick")
            if interaction:
                ask(switch := parts["switch"][0], "Action.DoAction", "i", 0)
                wait_for(lambda: ask(switch, "Accessible.GetState")[0] & _CHECKED, what="the switch")
            ask(parts[button][0], "Action.DoAction", "i", 0)

    def _ticks(self, row, window, ask):
        """A row has no action, so it is clicked. The window is in the middle of the first monitor once it is drawn."""

        def widgets(node):
            return 1 + sum(map(widgets, ask(node, "Accessible.GetChildren")))

        frame, place = (Rect(*ask(each, "Component.GetExtents", "u", 1)) for each in (window, row))
        with closing(Display()) as x:
            middle = monitors(x)[0].centre
        self.moves_to(middle.x, middle.y - frame.height // 2 + place.centre.y)
        before = widgets(row)
        self.clicks()
        # A click before the window is drawn is lost. Another, while the tick is on its way, would take it off again.
        with suppress(pytest.fail.Exception):
            return wait_for(lambda: widgets(row) > before, 1.5)

    def _new_dialog(self, ask):
        """Its widgets by role, and its buttons by name."""

        def name(node):
            return ask(node, "org.freedesktop.DBus.Properties.Get", "ss", "org.a11y.atspi.Accessible", "Name")[1]

        with suppress(DBusErrorResponse):  # something closed meanwhile
            portals = [each for each in ask(DESKTOP, "Accessible.GetChildren") if "portal" in name(each)]
            windows = [window for each in portals for window in ask(each, "Accessible.GetChildren")]
            for window in set(windows) - self._answered:
                parts, waiting = {}, [window]
                while waiting:
                    role = ask(node := waiting.pop(0), "Accessible.GetRoleName")
                    parts.setdefault(name(node).split(" ")[-1].strip("_") if "button" in role else role, []).append(
                        node
                    )
                    waiting += ask(node, "Accessible.GetChildren")
                if "switch" in parts and "Share" in parts:
                    self._answered.add(window)
                    return parts


def meet_another_x_server(patch):
    """python-xlib keeps one table of extensions' event numbers for all connections, and servers number differently."""
    patch.setattr(XConnection, "event_classes", dict(event_class))


@contextmanager
def wayland_session(patch, sizes=("1280x720",), settings="", layouts="us"):
    """Yields the compositor, with this process's environment set to it. Its `carer` is a `Carer`."""
    require("dbus-daemon", "mutter", "Xwayland", "pipewire", "wireplumber", "gst-launch-1.0")
    if not Path("/usr/share/xdg-desktop-portal/portals/gnome.portal").exists():
        pytest.skip("xdg-desktop-portal-gnome is not installed")
    with ExitStack() as stack:
        # Not under tmp_path: a socket's path may have only 107 bytes.
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="wl-", ignore_cleanup_errors=True))
        for name in ("DISPLAY", "AT_SPI_BUS_ADDRESS", "NO_AT_BRIDGE", "GTK_A11Y", "GDK_BACKEND", "PIPEWIRE_REMOTE"):
            patch.delenv(name, raising=False)
        compositor = stack.enter_context(closing(Compositor(Path(folder), sizes, settings)))
        compositor.start(layouts)
        for name, value in compositor.environment.items():
            patch.setenv(name, value)
        meet_another_x_server(patch)
        compositor.carer = Carer(compositor)
        yield compositor


def wait_until_sent():
    """Waits until the portal has taken all the input that this process has asked for."""
    sent = threading.Event()
    backend()._worker.submit(lambda _: sent.set(), math.inf)
    wait_for(sent.is_set, what="the sending of the input")


def wait_until_it_may_click():
    """Waits out the time in which a pointer that has been fetched back presses nothing."""
    wait_until_sent()
    time.sleep(SEEN_S)


def wait_until_a_hand_would_show():
    """Waits until the backend has stopped taking input for the echo of its own."""
    wait_until_sent()
    remote = backend()._worker.remote
    wait_for(lambda: remote._polled > remote._echo_until, what="the end of the echo")


def native_environment():
    """For a Qt application that knows nothing of X."""
    environment = {name: value for name, value in os.environ.items() if name != "DISPLAY"}
    return environment | {"QT_QPA_PLATFORM": "wayland", "QT_LINUX_ACCESSIBILITY_ALWAYS_ON": "1"}
