"""The LED frame, which stays dark."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from bci_assist.daemon.links.led_frame import LedLink
from bci_assist.desktop.backend import Finding
from bci_assist.doctor import running
from bci_assist.doctor.rounds import explained
from bci_assist.profiles.store import Profile
from bci_assist.values.options import Connection

_NAME = "LED frame"
_ABSENT = "It is not connected, so the screen flickers in its place. Plug its cable in, and check again."


@contextmanager
def frame_checked(profile: Profile, state: running.State) -> Iterator[list[Finding]]:
    """Its port is held meanwhile, so that a search for the amplifier passes it by."""
    if profile.settings.blinks_alone or not profile.settings.leds.port.strip():
        yield []
    elif state.silent or state.status.get("leds", Connection.NONE) != Connection.NONE:
        yield [_in_use(profile, state)]
    else:
        with closing(LedLink()) as link:
            link.use(profile.settings)
            link.wait()
            yield [_finding(link.state, link.problem)]


def _in_use(profile: Profile, state: running.State) -> Finding:
    if state.status.get("profile") != profile.name:
        return Finding(
            _NAME, "Not tried, because eye control may be using it.", "Switch to this profile, and check again."
        )
    return _finding(state.status["leds"], next((n for n in state.status["notices"] if _NAME in n), ""))


def _finding(state: str, problem: str) -> Finding:
    return (
        Finding(_NAME, "It is connected and answers.")
        if state == Connection.CONNECTED
        else explained(_NAME, problem or _ABSENT)
    )
