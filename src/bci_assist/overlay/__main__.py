"""Runs the overlay's process. It reads pickled scenes on standard input, and reports JSON lines on standard output."""

import json
import math
import os
import pickle
import signal
import sys
import threading
from dataclasses import replace

from PySide6.QtCore import QRect, QTimer
from PySide6.QtGui import QGuiApplication, QScreen

from bci_assist.overlay.pacer import FramePacer
from bci_assist.overlay.platforms.monitor_windows import MonitorWindows
from bci_assist.overlay.platforms.scaling import counts_in_points, in_pixels, pixels_to_a_point
from bci_assist.overlay.platforms.screen_cast import has_screen_cast
from bci_assist.overlay.window import OverlayWindow
from bci_assist.values.clock import now
from bci_assist.values.geometry import Display, Monitor, Rect
from bci_assist.values.scene import Scene

# The daemon repeats itself several times a second. If it hangs, its hotkey is dead too, so the flicker must end.
DAEMON_SILENCE_S = 1.0
_UNRESPONSIVE = Scene(notice="Eye control is not responding", warning=True)
_HOUSEKEEPING_MS = 250


def _rect(area: QRect) -> Rect:
    return in_pixels(area, pixels_to_a_point())


def _scale(screen: QScreen) -> float:
    """Returns a monitor's scale. X11 states one for all, so the others' follow from their relative pixel density."""
    if counts_in_points():
        return float(pixels_to_a_point())
    if QGuiApplication.platformName() == "windows":  # each has the scale that its user chose
        return screen.logicalDotsPerInch() / 96
    primary = QGuiApplication.primaryScreen()
    density, usual = screen.physicalDotsPerInch(), primary.physicalDotsPerInch()
    relative = density / usual if all(60 < dpi < 400 for dpi in (density, usual)) else 1.0
    return max(1.0, math.floor(4 * relative * primary.logicalDotsPerInch() / 96 + 0.2) / 4)


def _notches() -> tuple[Rect, ...]:
    if QGuiApplication.platformName() != "cocoa":
        return ()
    from bci_assist.overlay.platforms.cocoa import notches

    return notches(pixels_to_a_point())


def _stated_refresh(screen: QScreen) -> float | None:
    return screen.refreshRate() if screen.refreshRate() >= 20 else None


def _monitors(primary: QScreen) -> tuple[Monitor, ...]:
    """Lists the monitors. Mirrored ones count as one, at the slower rate."""
    monitors: dict[Rect, Monitor] = {}
    for screen in primary.virtualSiblings():
        rect, stated = _rect(screen.geometry()), None if screen is primary else _stated_refresh(screen)
        first = monitors.get(rect, Monitor(rect, _scale(screen)))
        monitors[rect] = first._replace(refresh_hz=min(filter(None, (stated, first.refresh_hz)), default=None))
    return tuple(monitors.values())


def describe_display() -> Display:
    screen = QGuiApplication.primaryScreen()
    return Display(
        screen=_rect(screen.geometry()),
        desktop=_rect(screen.virtualGeometry()),
        refresh_hz=_stated_refresh(screen) or 60.0,
        scale=_scale(screen),
        monitors=_monitors(screen),
        notches=_notches(),
    )


def _window(display: Display) -> OverlayWindow:
    if has_screen_cast():
        from bci_assist.overlay.platforms.xwayland import XWaylandWindow

        return XWaylandWindow(display)
    return OverlayWindow(display)


class Overlay:
    def __init__(self) -> None:
        self._display = describe_display()
        self._window = MonitorWindows(self._display) if counts_in_points() else _window(self._display)
        self._wanted = self._showing = Scene()
        self._last_message_at = now()
        self._reported = 0
        self._pacer = FramePacer(self._window.winId(), self._display.refresh_hz, self._draw)
        self._housekeeping = QTimer(interval=_HOUSEKEEPING_MS)
        self._housekeeping.timeout.connect(self._do_housekeeping)
        self._housekeeping.start()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        try:
            while True:
                self._wanted = pickle.load(sys.stdin.buffer) or self._wanted  # None is only a heartbeat
                self._last_message_at = now()
        finally:
            os._exit(0)  # the daemon is gone, however it went

    def _draw(self, clock: float) -> None:
        hung = self._wanted.targets and now() - self._last_message_at > DAEMON_SILENCE_S
        scene = _UNRESPONSIVE if hung else self._wanted
        if scene is not self._showing:
            self._showing = scene
            self._window.show_scene(scene)
        if self._window.draw(clock) and scene.highlight not in (0, self._reported):
            self._reported = scene.highlight
            print(json.dumps({"shown": [scene.highlight, max(clock, now())]}), flush=True)

    def _do_housekeeping(self) -> None:
        if (display := describe_display()) != self._display:
            self._display = display
            self._pacer.use_stated_rate(display.refresh_hz)
            self._window.use_display(display)
        if self._window.isVisible():
            self._window.raise_()  # menus and tooltips open above everything, us included
        if self._pacer.settled:
            pacer = self._pacer
            measured = replace(self._display, refresh_hz=pacer.refresh_hz)
            timing = {"frames": pacer.frames, "late_frames": pacer.late, "paced_by_display": pacer.paced_by_display}
            print(json.dumps({"display": pickle.dumps(measured).hex(), "timing": timing}), flush=True)


def _application() -> QGuiApplication:
    if os.environ.get("QT_QPA_PLATFORM") != "cocoa":
        return QGuiApplication(["bci-assist"])
    from bci_assist.overlay.platforms import cocoa

    cocoa.before_qt()
    application = QGuiApplication(["bci-assist"])
    cocoa.after_qt()
    return application


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    application = _application()
    application.setQuitOnLastWindowClosed(False)
    _overlay = Overlay()
    application.exec()


if __name__ == "__main__":
    main()
