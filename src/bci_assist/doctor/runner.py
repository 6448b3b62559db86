"""Lists the checks and runs them in parallel, so that one which fails or hangs costs only its own line."""

import platform
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from importlib import metadata
from typing import NamedTuple

from bci_assist.desktop.backend import Finding
from bci_assist.doctor.checks import computer, devices, display, eye_control
from bci_assist.doctor.checks.injection import check_input, input_lock
from bci_assist.doctor.findings import AGAIN, SOUND, finding_from
from bci_assist.errors import UserError
from bci_assist.profiles.store import Profile


class Check(NamedTuple):
    name: str
    run: Callable[[], Iterable[Finding]]
    vital: bool = False  # it is a problem if this refuses or hangs
    limit_s: float = 20.0


def run_checks(checks: Sequence[Check]) -> Iterator[Finding]:
    """Yields the findings in the order of the checks. What a check found before it failed is kept."""
    began = time.monotonic()
    results: list[list[Finding]] = [[] for _ in checks]
    threads = [threading.Thread(target=_run_check, args=job, daemon=True) for job in zip(checks, results, strict=True)]
    for thread in threads:
        thread.start()
    for check, found, thread in zip(checks, results, threads, strict=True):
        thread.join(max(0.0, began + check.limit_s - time.monotonic()))
        late = thread.is_alive()
        yield from tuple(found)
        if late:
            yield Finding(check.name, f"It gave no answer in {check.limit_s:g} seconds.", AGAIN, check.vital)


def _run_check(check: Check, found: list[Finding]) -> None:
    try:
        for finding in check.run():
            found.append(finding)
    except UserError as error:
        found.append(finding_from(check.name, error, check.vital))
    except Exception as error:  # only its kind, since its text could hold anything
        found.append(Finding(check.name, f"This could not be checked ({type(error).__name__}).", AGAIN))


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
    load: Callable[[str | None], Profile], own_source: bool, make_source: devices.MakeSource
) -> Generator[Finding, None, None]:
    """Yields the findings of every check.

    `load` is given the name of the daemon's profile, if any. `own_source` is true if the command named an amplifier,
    which may not be the daemon's.
    """
    state = eye_control.daemon_state()
    profile: Profile | None = None
    try:
        profile = load(state.status.get("profile"))
    except UserError as error:
        yield finding_from("Profile", error, fatal=True)
    with input_lock() as lock:
        checks = [
            Check("Eye control", partial(eye_control.check_running, state)),
            Check("Display", partial(display.check_display, profile), vital=True, limit_s=40),
            Check("Mouse and keyboard", partial(check_input, state, lock), limit_s=75),
            Check("Desktop", display.check_desktop),
        ]
        if profile:
            checks += [
                Check("Profile", partial(eye_control.check_profile, profile)),
                Check("Amplifier", partial(devices.check_devices, profile, state, own_source, make_source), True, 30),
            ]
        checks += [
            Check("USB ports", computer.check_ports),
            Check("Speech", computer.check_speech),
            Check(SOUND, computer.check_sound, vital=True, limit_s=30),
            Check("Storage", computer.check_storage),
            Check("Start at login", computer.check_autostart),
        ]
        yield from run_checks(checks)
