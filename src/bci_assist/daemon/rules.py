"""Translates a profile's settings into the rules of control."""

from collections.abc import Mapping
from dataclasses import replace

from bci_assist.calibration.ssvep.sweep import frequencies_clash
from bci_assist.control.choosing.protocol import OddballRules
from bci_assist.control.choosing.registry import ODDBALL, SCANNING
from bci_assist.control.pointing.motion_policy import MotionPolicy, MotionRule
from bci_assist.control.pointing.steering import SteeringRules
from bci_assist.control.rules import ControlRules, GazeRules
from bci_assist.decoders.ssvep.registry import DECODERS
from bci_assist.errors import UserError
from bci_assist.profiles.decoding import gesture_times, look_decoder
from bci_assist.profiles.settings import Settings
from bci_assist.profiles.store import Profile
from bci_assist.signals.roles import ChannelRoles
from bci_assist.stimuli.leds import suits_an_led
from bci_assist.stimuli.limits import HIGHEST_SHARE_OF_REFRESH
from bci_assist.values.desktop import PointerContext
from bci_assist.values.gaze import DECODER, GazeLights
from bci_assist.values.options import PointerMode, PointingMethod
from bci_assist.values.stimulus import Stimulus


def control_rules(profile: Profile, roles: ChannelRoles, gazes: bool = False) -> ControlRules:
    """Returns the rules for a signal with these channels. `gazes`: the gaze calibration is valid for it."""
    settings, pointer = profile.settings, profile.settings.pointer
    # Flicker that cannot be decoded is all risk and no use.
    flickers = bool(roles.ssvep) and not settings.blinks_alone
    if not (flickers and settings.frequencies) and not roles.blink:
        raise UserError("Blink-only access needs a blink channel. Add VEOG, Fp1 or Fp2, or set channels.blink.")
    ease_in_s = pointer.ease_in_s if DECODERS[look_decoder(profile)].abrupt else 0.0
    by_application = {name: _motion_rules(settings, name) for name in settings.applications}
    return ControlRules(
        stimuli={name: Stimulus.periodic(hz) for name, hz in settings.frequencies.items()} if flickers else {},
        access=ODDBALL if flickers and settings.frequencies else SCANNING,
        steering=SteeringRules(pointer.speed, ease_in_s, pointer.go_back, pointer.wrap),
        policy=MotionPolicy(_motion_rules(settings, ""), by_application),
        gestures=gesture_times(profile),
        oddball=OddballRules(settings.keyboard.highlight_s, settings.keyboard.sureness),
        layout=pointer.layout,
        method=PointingMethod.GAZE if settings.decoder.name == DECODER else pointer.method,
        gaze=_gaze_rules(profile, gazes),
        contrast=settings.stimuli.contrast,
        carer_pause_s=pointer.carer_pause_s,
        blinks=bool(roles.blink),
        tones=settings.gestures.tones,
        snap_px=pointer.snap_px,
        views=pointer.views,
        scan_s=settings.access.scan_s,
        idle_s=60 * settings.access.idle_min,
        help_message=settings.help.message,
    )


def _gaze_rules(profile: Profile, gazes: bool) -> GazeRules:
    chosen, calibration = profile.settings.gaze, profile.calibration.gaze
    rules = GazeRules(chosen.frequencies, chosen.square_px, chosen.again_s)
    if not (gazes and calibration):
        return rules
    lights = GazeLights(*calibration.model["lights"])
    return replace(rules, calibrated=lights, radius=calibration.quality["radius_px"] / lights.width)


def _motion_rules(settings: Settings, application: str) -> dict[PointerContext, MotionRule]:
    """Returns the rule for each kind of control. An application's own entries override the profile's."""
    tables = settings.model_dump(include={"policy", "speed", "axis_lock"})
    if own := settings.applications.get(application):
        tables = {name: table | own.model_dump()[name] for name, table in tables.items()}
    policy = tables["policy"]
    modes = {name: policy["desktop"] if mode == "desktop" else mode for name, mode in policy.items()}
    return {
        context: MotionRule(PointerMode(modes[key]), tables["speed"][key], tables["axis_lock"].get(key, False))
        for context in PointerContext
        if (key := context.value.replace("-", "_"))
    }


# These are all below the band that provokes seizures most. Those that the alpha rhythm hides come late.
_SPARE_HZ = (13.0, 14.3, 12.1, 7.4, 6.6, 11.3, 8.3, 9.2, 10.4, 5.6)


def substitute_frequencies(frequencies: Mapping[str, float], refresh_hz: float) -> dict[str, float]:
    """Returns a frequency for the screen, for each direction whose LED flickers too fast for it.

    The screen shows them in menus, on keys, and if the LED frame is lost.
    """
    highest, chosen = HIGHEST_SHARE_OF_REFRESH * refresh_hz, dict[str, float]()
    for direction, hz in frequencies.items():
        if hz > highest and suits_an_led(hz):
            taken = [*(other for other in frequencies.values() if other <= highest), *chosen.values()]
            free = [spare for spare in _SPARE_HZ if spare <= highest and all(abs(spare - t) > 0.4 for t in taken)]
            if clashes := {spare: sum(frequencies_clash((spare, other)) for other in taken) for spare in free}:
                chosen[direction] = min(clashes, key=clashes.__getitem__)
    return chosen
