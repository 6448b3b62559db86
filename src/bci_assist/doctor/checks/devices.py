"""Checks the amplifier, its electrodes and the LED frame, which stays dark.

A device that the daemon holds is asked about through the daemon, and never opened a second time.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial

from bci_assist.daemon.electrodes.watch import PROBLEMS, Report, SignalWatch
from bci_assist.daemon.links.led_frame import LedLink
from bci_assist.daemon.rules import control_rules
from bci_assist.decoders.pipeline import Pipeline
from bci_assist.desktop.backend import Finding
from bci_assist.doctor.checks.display import session
from bci_assist.doctor.checks.eye_control import DaemonState, ask_daemon
from bci_assist.doctor.findings import finding_from
from bci_assist.errors import UserError
from bci_assist.profiles.decoding import decoding_plan
from bci_assist.profiles.settings import AmplifierSettings
from bci_assist.profiles.store import Profile
from bci_assist.signals.positions import with_positions
from bci_assist.sources.protocol import Source
from bci_assist.values.clock import now
from bci_assist.values.eeg import StreamInfo
from bci_assist.values.options import Connection
from bci_assist.values.stimulus import periodic_stimuli

MakeSource = Callable[[AmplifierSettings], Source]

PATIENCE_S = 8.0
_GRACE_S = 3.0  # an amplifier can take this long to begin sending
_AMPLIFIER = "Amplifier"
_SUBSTITUTES = {"file": "A recording stands in for it", "simulated": "A simulated person stands in for it"}
_LED_FRAME = "LED frame"
_NO_LED_FRAME = "It is not connected, so the screen flickers in its place. Plug its cable in, and check again."


def check_devices(profile: Profile, state: DaemonState, own_source: bool, make_source: MakeSource) -> Iterator[Finding]:
    with led_frame_checked(profile, state) as findings:
        yield from findings
        yield from _amplifier(profile, state, own_source, make_source)


def _amplifier(profile: Profile, state: DaemonState, own_source: bool, make_source: MakeSource) -> Iterator[Finding]:
    spec, report = profile.settings.source.spec, None
    if state.silent:
        yield Finding(_AMPLIFIER, "Not tried, because eye control may be using it.", "Check again in a minute.")
        return
    if state.status.get("profile") == profile.name and not own_source:
        report = _settled(partial(ask_daemon, "signal"))
        spec = report["spec"]
    kind = spec.partition(":")[0].strip().lower()
    if report is None and kind == "simulated" and not session():
        yield Finding(
            _AMPLIFIER, "Not tried: the simulated person needs a screen to look at.", "See to the display first."
        )
        return
    if report is None:
        opener = partial(make_source, profile.settings.source)
        with closing(SignalWatch(spec, opener, profile.settings.channels)) as watch:
            report = _settled(watch.report)
    if report["source"] != Connection.CONNECTED:
        absent = finding_from(_AMPLIFIER, report["problem"] or PROBLEMS[Connection.STALLED], fatal=True)
        yield absent._replace(remedy=f"{absent.remedy} “Set up” in the menu lists the amplifiers that can be found.")
        return
    count = len(report["channels"])
    signal = f"{count} channel{'s' * (count != 1)} at {report['rate_hz']:g} Hz"
    yield Finding(_AMPLIFIER, f"{_SUBSTITUTES.get(kind, f'Connected through {spec}')}: {signal}.")
    yield _electrodes(profile, report)


def _settled(ask: Callable[[], Report]) -> Report:
    began = now()
    while True:
        report, waited = ask(), now() - began
        judged = all(channel["quality"] != "waiting" for channel in report["channels"])
        failed = report["problem"] and (report["source"] != Connection.STALLED or waited > _GRACE_S)
        if (judged if report["source"] == Connection.CONNECTED else failed) or waited > PATIENCE_S:
            return report
        time.sleep(0.2)


def _electrodes(profile: Profile, report: Report) -> Finding:
    name, chosen = "Electrodes", profile.settings
    try:
        info = StreamInfo(report["rate_hz"], tuple(channel["label"] for channel in report["channels"]))
        info = with_positions(info, chosen.channels.positions)
        frequencies = () if chosen.blinks_alone else tuple(chosen.frequencies.values())
        roles = Pipeline(info, decoding_plan(profile, info, periodic_stimuli(frequencies))).roles
        control_rules(profile, roles)
    except UserError as error:
        return finding_from(name, error, fatal=True)
    used = [report["channels"][index] for index in sorted({*roles.ssvep, *roles.blink})]
    if poor := [channel for channel in used if channel["quality"] not in ("good", "waiting")]:
        detail = ", ".join(f"{channel['label']} ({channel['quality']})" for channel in poor)
        return Finding(
            name, f"These need attention: {detail}.", "Choose “Signal check” in the menu: it says what to do."
        )
    if not roles.blink:
        return Finding(
            name, "None picks up blinks, so the person cannot click.", "Add one at Fp1 or Fp2, above an eye."
        )
    if any(channel["quality"] == "waiting" for channel in used):
        return Finding(name, "Too little signal has come to judge them.", "Check again in a minute.")
    return Finding(name, "Every electrode in use is good.")


@contextmanager
def led_frame_checked(profile: Profile, state: DaemonState) -> Iterator[list[Finding]]:
    """Yields the findings on the LED frame, and keeps its port open so that a search for the amplifier skips it."""
    if profile.settings.blinks_alone or not profile.settings.leds.port.strip():
        yield []
    elif state.silent or state.status.get("leds", Connection.NONE) != Connection.NONE:
        yield [_led_frame_in_use(profile, state)]
    else:
        with closing(LedLink()) as link:
            link.use(profile.settings)
            link.wait()
            yield [_led_frame_finding(link.state, link.problem)]


def _led_frame_in_use(profile: Profile, state: DaemonState) -> Finding:
    if state.status.get("profile") != profile.name:
        return Finding(
            _LED_FRAME, "Not tried, because eye control may be using it.", "Switch to this profile, and check again."
        )
    return _led_frame_finding(state.status["leds"], next((n for n in state.status["notices"] if _LED_FRAME in n), ""))


def _led_frame_finding(state: str, problem: str) -> Finding:
    if state == Connection.CONNECTED:
        return Finding(_LED_FRAME, "It is connected and answers.")
    return finding_from(_LED_FRAME, problem or _NO_LED_FRAME)
