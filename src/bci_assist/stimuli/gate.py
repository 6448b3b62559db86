"""Implements the flicker gate: the last check of every scene before it goes to the overlay and the LED frame."""

from functools import lru_cache

from bci_assist.errors import UserError
from bci_assist.stimuli.appearance import flickering_parts
from bci_assist.stimuli.leds import HIGHEST_LED_HZ, LOWEST_LED_HZ, suits_an_led
from bci_assist.stimuli.limits import check_refresh, within_limits
from bci_assist.values.geometry import Display, Rect
from bci_assist.values.scene import Scene
from bci_assist.values.stimulus import Stimulus

NO_CONSENT = "There is no consent to flicker."
TOO_LARGE = "Too much of the screen would flash. Set stimuli.contrast under 0.1, or use a larger screen."


def flicker_refusal(scene: Scene, display: Display, consent: bool) -> str:
    """Says why the scene's flicker may not be shown, with the remedy. It is empty if the scene is safe.

    The layouts keep within these limits themselves. The gate is for what has changed since they were made, and
    for their mistakes. A frequency in the high-risk band passes, since someone has chosen it.
    """
    if not scene.flickers:
        return ""
    if not consent:
        return NO_CONSENT
    for target in scene.targets:
        if target.stimulus and scene.is_on_led(target) and not suits_an_led(hz := target.stimulus.hz):
            return f"An LED cannot show {hz:g} Hz. Use {LOWEST_LED_HZ:g} to {HIGHEST_LED_HZ:g} Hz."
    patches = tuple((t.stimulus, t.rect, t.checkered) for t in scene.targets if t.stimulus and not scene.is_on_led(t))
    return _screen_refusal(patches, scene.contrast, display) if patches else ""


@lru_cache(maxsize=16)  # a keyboard's patches stay the same from one highlight to the next
def _screen_refusal(patches: tuple[tuple[Stimulus, Rect, bool], ...], contrast: float, display: Display) -> str:
    try:
        for stimulus, rect, _ in patches:
            check_refresh([stimulus.hz], display.at(rect.centre).slowest_refresh_hz)
    except UserError as error:
        return str(error)
    flashing = [part for _, rect, checkered in patches for part in flickering_parts(rect, checkered)]
    return "" if within_limits(flashing, display.at(flashing[0].centre), contrast) else TOO_LARGE
