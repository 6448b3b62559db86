"""Checks the display, as measured by a blank overlay, and reports the desktop back end's own findings."""

import math
from collections.abc import Iterator
from contextlib import closing

from bci_assist.daemon.links.overlay import OverlayLink
from bci_assist.daemon.rules import substitute_frequencies
from bci_assist.desktop.backend import Backend, Finding
from bci_assist.desktop.session import backend
from bci_assist.doctor.findings import finding_from
from bci_assist.errors import UserError
from bci_assist.profiles.home import private_runtime_folder
from bci_assist.profiles.layouts import usable_layout
from bci_assist.profiles.store import Profile, ProfileStore
from bci_assist.stimuli.limits import HIGHEST_SHARE_OF_REFRESH, check_refresh


def session() -> Backend | None:
    """Returns the desktop's back end, or None if there is no desktop, which `check_display` reports."""
    try:
        (found := backend()).require_session()
    except UserError:
        return None
    return found


def check_desktop() -> Iterator[Finding]:
    if desktop := session():
        yield from desktop.findings(private_runtime_folder())


def check_display(profile: Profile | None) -> Iterator[Finding]:
    backend().require_session()
    with closing(OverlayLink()) as overlay:
        display, measured = overlay.wait_for_display(), overlay.timing.get("paced_by_display")
    size = f"{display.screen.width} × {display.screen.height} pixels"
    others = f", the first of {len(display.monitors)} monitors" if len(display.monitors) > 1 else ""
    rate = f"{display.refresh_hz:.1f} Hz, {'measured' if measured else 'as the system states it'}"
    yield Finding("Display", f"{backend().name}, {size}{others}. It refreshes at {rate}.")
    if profile:
        yield from check_flicker(profile, display.refresh_hz)


def check_flicker(profile: Profile, refresh_hz: float) -> Iterator[Finding]:
    settings = profile.settings
    if settings.blinks_alone:
        yield Finding("Flicker", "This profile works by blinks alone, so nothing flickers.")
        return
    shown = {str(direction): hz for direction, hz in settings.frequencies.items()}
    if settings.leds.port.strip():
        shown |= substitute_frequencies(shown, refresh_hz)
    try:
        check_refresh(shown.values(), refresh_hz)
    except UserError as error:
        yield finding_from("Flicker", error, fatal=True)
    else:
        highest = math.floor(HIGHEST_SHARE_OF_REFRESH * refresh_hz)
        yield Finding("Flicker", f"The profile's frequencies suit this screen, which can show up to {highest} Hz.")
    try:
        problem = usable_layout(settings.keyboard.layout, refresh_hz, ProfileStore().folder(profile.name))[1]
    except UserError as error:
        problem = str(error)
    if problem:
        yield finding_from("Keyboard layout", problem)
