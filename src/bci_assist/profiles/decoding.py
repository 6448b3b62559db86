"""Turns a profile into the plan for decoding a given EEG stream."""

import logging
from collections.abc import Sequence

from bci_assist.decoders.pipeline import DecodingPlan
from bci_assist.errors import UserError
from bci_assist.profiles.calibration import Calibration
from bci_assist.profiles.gaze import gaze_refusal
from bci_assist.profiles.store import Profile
from bci_assist.signals.roles import assign_roles, find_channels
from bci_assist.values.eeg import StreamInfo
from bci_assist.values.gaze import DECODER
from bci_assist.values.intents import GestureTimes
from bci_assist.values.stimulus import Stimulus, periodic_stimuli

log = logging.getLogger(__name__)


def gesture_times(profile: Profile) -> GestureTimes:
    gestures = profile.settings.gestures
    return GestureTimes(gestures.hold_s, gestures.long_closure_s, gestures.rest_s)


def look_decoder(profile: Profile) -> str:
    """Returns the SSVEP decoder's name. Gaze pointing uses the default one to steer after each jump."""
    return "default" if profile.settings.decoder.name == DECODER else profile.settings.decoder.name


def calibration_for(profile: Profile, info: StreamInfo) -> Calibration:
    """Returns the parts of the calibration that may run on this signal: no simulated part runs on a real one."""
    return profile.calibration if info.simulated else profile.calibration.real_parts


def unused_calibration_notice(profile: Profile, info: StreamInfo) -> str:
    """Returns the notice that a simulated calibration is left unused on a real signal, or else ""."""
    if info.simulated or not profile.calibration.simulated:
        return ""
    return "The stored calibration is simulated, so it is not used on this real signal. Calibrate with the person."


def require_gaze(profile: Profile, info: StreamInfo | None = None) -> None:
    """Raises `UserError` unless the profile has a usable gaze calibration whose channels are in the stream."""
    gaze = (calibration_for(profile, info) if info else profile.calibration).gaze
    if reason := gaze_refusal(gaze):
        raise UserError(reason)
    if gaze and info:
        find_channels(info.labels, gaze.channels)


def recorded_stimuli(profile: Profile, info: StreamInfo) -> tuple[Stimulus, ...]:
    """Returns the stimuli to detect in a recording, which may show more than the pointer's four."""
    directions, looks = periodic_stimuli(profile.settings.frequencies.values()), calibration_for(profile, info).looks
    # A simulation's frequencies are kept in its calibration alone, never in the settings.
    if looks and (
        looks.origin.simulated or all(any(map(each.has_frequency, looks.frequencies)) for each in directions)
    ):
        return periodic_stimuli(looks.frequencies)
    return directions


def decoding_plan(profile: Profile, info: StreamInfo, stimuli: Sequence[Stimulus]) -> DecodingPlan:
    calibration = calibration_for(profile, info)
    settings, looks, blinks = profile.settings, calibration.looks, calibration.blinks
    roles = assign_roles(info.labels, settings.channels.ssvep, settings.channels.blink)
    if looks and not _fits(looks.channels, info.pick(roles.ssvep).labels, "SSVEP"):
        looks = None
    if blinks and not _fits(blinks.channels, info.pick(roles.blink).labels, "blink"):
        blinks = None
    gaze, decoder = calibration.gaze, look_decoder(profile)
    if gaze and (gaze_refusal(gaze) or not _fits(gaze.channels, info.labels, "gaze")):
        gaze = None
    return DecodingPlan(
        stimuli=tuple(stimuli),
        decoder=decoder,
        eagerness=settings.decoder.eagerness,
        gestures=gesture_times(profile),
        ssvep_channels=looks.channels if looks else settings.channels.ssvep,
        blink_channels=blinks.channels if blinks else settings.channels.blink,
        look_model=looks.models.get(decoder) if looks else None,
        blink_model=blinks.model if blinks else None,
        gaze_channels=gaze.channels if gaze else (),
        gaze_model=gaze.model if gaze else None,
        gazes=settings.decoder.name == DECODER,
    )


def _fits(calibrated: Sequence[str], present: Sequence[str], role: str) -> bool:
    """Whether the calibrated channels are present. If not, decoding runs uncalibrated, so the person keeps control."""
    try:
        find_channels(present, calibrated)
    except UserError:
        if present:
            problem = f"The {role} calibration is for {', '.join(calibrated)}, but this signal has {', '.join(present)}"
            log.warning("%s, so it is not used. Calibrate again to use one.", problem)
        return False
    return True
