"""The amplifier and its electrodes. One that eye control holds is asked about, and never opened a second time."""

import time
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial

from bci_assist.daemon.electrodes.watch import PROBLEMS, Report, SignalWatch
from bci_assist.daemon.rules import control_rules
from bci_assist.decoders.pipeline import Pipeline
from bci_assist.desktop.backend import Finding
from bci_assist.doctor import running
from bci_assist.doctor.led_frame import frame_checked
from bci_assist.doctor.rounds import explained
from bci_assist.doctor.screen import session
from bci_assist.errors import UserError
from bci_assist.profiles import settings
from bci_assist.profiles.decoding import decoding_plan
from bci_assist.profiles.store import Profile
from bci_assist.signals.positions import with_positions
from bci_assist.sources.protocol import Source
from bci_assist.values.clock import now
from bci_assist.values.eeg import StreamInfo
from bci_assist.values.options import Connection
from bci_assist.values.stimulus import periodic_stimuli

PATIENCE_S = 8.0
_GRACE_S = 3.0  # an amplifier can take this long to begin sending
_NAME = "Amplifier"
_STAND_INS = {"file": "A recording stands in for it", "simulated": "A simulated person stands in for it"}


def check_devices(
    profile: Profile,
    state: running.State,
    own_source: bool,
    make_source: Callable[[settings.AmplifierSettings], Source],
) -> Iterator[Finding]:
    with frame_checked(profile, state) as findings:
        yield from findings
        yield from _amplifier(profile, state, own_source, make_source)


def _amplifier(
    profile: Profile,
    state: running.State,
    own_source: bool,
    make_source: Callable[[settings.AmplifierSettings], Source],
) -> Iterator[Finding]:
    spec, report = profile.settings.source.spec, None
    if state.silent:
        yield Finding(_NAME, "Not tried, because eye control may be using it.", "Check again in a minute.")
        return
    if state.status.get("profile") == profile.name and not own_source:
        report = _settled(partial(running.question, "signal"))
        spec = report["spec"]
    kind = spec.partition(":")[0].strip().lower()
    if report is None and kind == "simulated" and not session():
        yield Finding(_NAME, "Not tried: the simulated person needs a screen to look at.", "See to the display first.")
        return
    if report is None:
        opener = partial(make_source, profile.settings.source)
        with closing(SignalWatch(spec, opener, profile.settings.channels)) as watch:
            report = _settled(watch.report)
    if report["source"] != Connection.CONNECTED:
        absent = explained(_NAME, report["problem"] or PROBLEMS[Connection.STALLED], fatal=True)
        yield absent._replace(remedy=f"{absent.remedy} “Set up” in the menu lists the amplifiers that can be found.")
        return
    count = len(report["channels"])
    signal = f"{count} channel{'s' * (count != 1)} at {report['rate_hz']:g} Hz"
    yield Finding(_NAME, f"{_STAND_INS.get(kind, f'Connected through {spec}')}: {signal}.")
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
        return explained(name, error, fatal=True)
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
