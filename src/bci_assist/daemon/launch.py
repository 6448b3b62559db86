"""Starts the daemon's live parts, and closes them in an order that ends the flicker first."""

import logging
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any

from bci_assist.daemon.commands import handle_command
from bci_assist.daemon.engine_manager import EngineManager
from bci_assist.daemon.ipc.server import ControlServer
from bci_assist.daemon.links.amplifier import AmplifierLink
from bci_assist.daemon.links.led_frame import LedLink
from bci_assist.daemon.links.overlay import OverlayLink
from bci_assist.daemon.loop import Loop
from bci_assist.daemon.profile_watcher import ProfileWatcher, has_consent
from bci_assist.desktop.backend import Desktop
from bci_assist.desktop.native import NativeDesktop
from bci_assist.desktop.session import backend
from bci_assist.errors import UserError
from bci_assist.profiles import settings
from bci_assist.profiles.home import runtime_folder
from bci_assist.profiles.store import Profile
from bci_assist.sources.protocol import Source

log = logging.getLogger(__name__)

# After this long the daemon starts without the amplifier, and uses it once it appears.
AMPLIFIER_TIMEOUT_S, RESTART_TIMEOUT_S = 8.0, 1.5


@contextmanager
def native_desktop(profile: Profile, inputs: bool = True) -> Iterator[NativeDesktop]:
    """Yields the real desktop, and closes it afterwards."""
    desktop = NativeDesktop(backend(), runtime_folder(), inputs)
    if profile.settings.gestures.tones and not desktop.tones.available:
        log.info("There is no sound player, for the tones and the call for help. Install pulseaudio-utils.")
    try:
        yield desktop
    finally:
        with suppress(Exception):  # the display may have closed
            desktop.close()


@contextmanager
def live_loop(
    profile: Profile,
    make_source: Callable[[settings.AmplifierSettings], Source],
    desktop: Desktop,
    server: ControlServer,
    watcher: ProfileWatcher | None = None,
    use_help_command: Callable[[str], None] = lambda _: None,
    keep_running: bool = False,
) -> Iterator[Loop]:
    """Yields the loop with all of its live parts. Nothing flickers until the loop is run.

    With `keep_running`, trouble with the amplifier or the hotkey becomes a notice instead of an error.
    """

    def apply_system_settings(profile: Profile) -> None:
        use_help_command(profile.settings.help.command if profile.settings.help.run_command else "")
        hotkey.use(profile.settings.safety.hotkey)

    if not has_consent(profile):
        raise UserError("Flicker needs the person's consent. Give it with --accept-flicker.")
    with ExitStack() as cleanup:
        leds = LedLink()
        cleanup.callback(leds.close)
        leds.use(profile.settings)  # first, so that the search for an amplifier passes its port by
        amplifier, manager = AmplifierLink(partial(make_source, profile.settings.source)), None
        cleanup.callback(lambda: (manager.amplifier if manager else amplifier).close())
        overlay = OverlayLink()
        cleanup.callback(overlay.close)
        if keep_running:
            amplifier.tried.wait(RESTART_TIMEOUT_S)
        else:
            amplifier.wait(AMPLIFIER_TIMEOUT_S)
            leds.wait()
        store, display = watcher.store if watcher else None, overlay.wait_for_display()
        manager = EngineManager(profile, amplifier, make_source, display, desktop, store, keep_running)
        loop = Loop(manager, overlay, leds, server, handle_command, apply_system_settings, watcher)
        hotkey = backend().hotkey(loop.hotkey_pressed.set)
        try:
            apply_system_settings(profile)
        except UserError:
            if not keep_running:
                raise
            hotkey.use(settings.SafetySettings().hotkey)
            loop.apply_system_settings(profile)  # which turns it into a notice
        # Ending between two ticks, never inside one, leaves no button held down.
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            if number := getattr(signal, name, None):
                cleanup.callback(signal.signal, number, signal.signal(number, loop.note_signal))
        with _display_loss_explained():
            yield loop


@contextmanager
def _display_loss_explained() -> Iterator[None]:
    if sys.platform != "linux":
        yield
        return
    from Xlib.error import ConnectionClosedError

    def unless_display_closed(report: Callable[[Any], object]) -> Callable[[Any], object]:
        return lambda failure: None if failure.exc_type is ConnectionClosedError else report(failure)

    # pynput's threads and finalisers would each add a traceback, up to the moment that the process exits.
    threading.excepthook = unless_display_closed(threading.excepthook)
    sys.unraisablehook = unless_display_closed(sys.unraisablehook)
    try:
        yield
    except ConnectionClosedError:
        raise UserError("The display has closed. Start eye control again in the new desktop session.") from None
