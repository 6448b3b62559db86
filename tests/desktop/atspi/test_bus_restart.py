"""Eye control outlives the accessibility bus, while the session and its own threads go on."""

import os
from contextlib import closing, suppress

import psutil
import pytest
from jeepney import message_bus
from jeepney.io.blocking import open_dbus_connection

from bci_assist.desktop.probe.client import InputProbe
from bci_assist.desktop.session import backend, qt_environment
from bci_assist.desktop.wayland.accessibility.focus import WaylandFocusMonitor
from bci_assist.values.desktop import FieldKind, PointerContext
from support.live import wait_for, xdotool

pytestmark = pytest.mark.realtime


def kill_accessibility_bus():
    """The launcher, its bus and the registry, which are in the process group of this test's session bus."""
    [session] = [
        child
        for child in psutil.Process().children()
        if child.status() != psutil.STATUS_ZOMBIE and os.environ["XDG_RUNTIME_DIR"] in " ".join(child.cmdline())
    ]
    killed = 0
    for process in psutil.process_iter():
        with suppress(ProcessLookupError, psutil.NoSuchProcess):
            if process != session and os.getpgid(process.pid) == session.pid:
                process.kill()
                killed += 1
    assert killed >= 3


def test_context_snapping_and_password_detection_come_back(accessibility_bus):
    environment = qt_environment() | {"QT_LINUX_ACCESSIBILITY_ALWAYS_ON": "1"}
    with closing(backend().accessibility_reader()) as accessibility_reader, closing(WaylandFocusMonitor()) as native:

        def under(probe, part):
            point = probe.place(part).centre
            return [
                widget.context
                for widget in accessibility_reader.ui_snapshot(point).widgets
                if widget.rect.contains(point)
            ]

        def fields():
            return {accessibility_reader.focus().field, native.focus().field}

        def is_understood(probe):
            for part, field in (("password", FieldKind.PASSWORD), ("field", FieldKind.PLAIN)):
                xdotool("mousemove", *probe.place(part).centre, "click", 1)
                wait_for(lambda field=field: fields() == {field}, what=f"the {part}")
            wanted = [PointerContext.BUTTON], [PointerContext.TEXT]
            wait_for(lambda: (under(probe, "button"), under(probe, "field")) == wanted, what="the controls")

        with closing(InputProbe(environment)) as probe:
            is_understood(probe)
            kill_accessibility_bus()
            wait_for(lambda: FieldKind.PLAIN not in fields() and not under(probe, "button"), what="the unknown field")
            assert any(window.rect for window in accessibility_reader.ui_snapshot(probe.place("window").centre).windows)
        question = message_bus.NameHasOwner("org.a11y.Bus")
        with open_dbus_connection() as session:
            wait_for(lambda: session.send_and_get_reply(question).body[0], what="our call for a new bus")
        # Qt does not join a new bus, so it is an application that starts afterwards.
        with closing(InputProbe(environment)) as probe:
            is_understood(probe)
