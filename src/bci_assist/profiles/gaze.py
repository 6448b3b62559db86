"""Decides whether a profile may point by gaze, and says why not."""

from collections.abc import Mapping

from bci_assist.errors import UserError
from bci_assist.profiles.calibration import GazeCalibration
from bci_assist.profiles.editing.descriptions import flattened
from bci_assist.profiles.settings import Settings
from bci_assist.values.gaze import DECODER, PAPER_LIGHTS, GazeLights
from bci_assist.values.options import PointingMethod

# A recording does not say how large a whole screen was.
_ASSUMED_SCREEN = (1920, 1080)


def wants_gaze(settings: Settings) -> bool:
    return not settings.blinks_alone and any(_selects_gaze(key, value) for key, value in flattened(settings).items())


def refuse_useless_gaze(gaze: GazeCalibration | None, changes: Mapping[str, object]) -> None:
    """Refuses a change to gaze pointing if the person's own calibration failed. With none, one can still follow."""
    is_asked = any(_selects_gaze(key, value) for key, value in changes.items())
    if is_asked and gaze and not gaze.origin.simulated and (reason := gaze_refusal(gaze)):
        raise UserError(reason)


def gaze_refusal(gaze: GazeCalibration | None) -> str:
    """Returns why gaze pointing cannot be used, or "" if it can."""
    remedy = "`bci-assist calibrate --profile NAME --plan gaze`"
    if not gaze:
        return f"Pointing by gaze needs a calibration of its own. Run {remedy}."
    if gaze.quality["usable"]:
        return ""
    return (
        f"Pointing by gaze is refused: its error, {gaze.quality['error_px']:.0f} px, is not clearly better than always "
        f"guessing the centre, {gaze.quality['centre_error_px']:.0f} px. Steer instead, or check the electrodes "
        f"and run {remedy}."
    )


def gaze_lights(settings: Settings) -> GazeLights:
    side = round(settings.gaze.square_px)
    width, height = (side, side) if side else _ASSUMED_SCREEN
    return PAPER_LIGHTS._replace(width=width, height=height, frequencies=settings.gaze.frequencies)


def _selects_gaze(key: str, value: object) -> bool:
    chooses_method = key in ("decoder.name", "pointer.method") or "policy" in key.split(".")
    return chooses_method and str(value).strip().lower() in (DECODER, PointingMethod.GAZE)
