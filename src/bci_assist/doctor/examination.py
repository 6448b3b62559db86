"""Which checks there are, and in what order they are shown."""

import platform
from collections.abc import Callable, Generator
from contextlib import suppress
from functools import partial
from importlib import metadata

from bci_assist.desktop.backend import Finding
from bci_assist.doctor import amplifier, computer, running, screen, sounds
from bci_assist.doctor.profile import check_profile
from bci_assist.doctor.rounds import Check, explained, run_checks
from bci_assist.doctor.trial import check_input, left_tidy
from bci_assist.doctor.wording import SOUND
from bci_assist.errors import UserError
from bci_assist.profiles import settings
from bci_assist.profiles.store import Profile
from bci_assist.sources.protocol import Source


def versions() -> dict[str, str]:
    system = platform.platform(terse=True)
    with suppress(OSError):
        system = f"{platform.freedesktop_os_release()['PRETTY_NAME']}, Linux {platform.release()}"
    found = {"system": f"{system}, {platform.machine()}", "python": platform.python_version()}
    for name, package in (("version", "bci-assist"), ("qt", "PySide6-Essentials")):
        try:
            found[name] = metadata.version(package)
        except metadata.PackageNotFoundError:
            found[name] = "unknown"
    return found


def examine(
    load: Callable[[str | None], Profile], own_source: bool, make_source: Callable[[settings.AmplifierSettings], Source]
) -> Generator[Finding, None, None]:
    """`load` is given the profile in use, if any. `own_source`: an amplifier was named, which may be another one."""
    state = running.look()
    profile: Profile | None = None
    try:
        profile = load(state.status.get("profile"))
    except UserError as error:
        yield explained("Profile", error, fatal=True)
    with left_tidy() as leave:
        checks = [
            Check("Eye control", partial(running.check_running, state)),
            Check("Display", partial(screen.check_display, profile), vital=True, limit_s=40),
            Check("Mouse and keyboard", partial(check_input, state, leave), limit_s=75),
            Check("Desktop", screen.check_desktop),
        ]
        if profile:
            checks += [
                Check("Profile", partial(check_profile, profile)),
                Check("Amplifier", partial(amplifier.check_devices, profile, state, own_source, make_source), True, 30),
            ]
        checks += [
            Check("USB ports", computer.check_ports),
            Check("Speech", sounds.check_speech),
            Check(SOUND, sounds.check_sound, vital=True, limit_s=30),
            Check("Storage", computer.check_storage),
            Check("Start at login", computer.check_autostart),
        ]
        yield from run_checks(checks)
