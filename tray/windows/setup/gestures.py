"""The eye gestures in words, with one person's own durations."""

import math

from bci_assist.profiles.settings import Settings


def held_blink(settings: Settings) -> str:
    gestures = settings.gestures
    seconds = min(gestures.hold_s + 0.5, (gestures.hold_s + gestures.long_closure_s) / 2)
    return f"close the eyes for about {round(seconds, 1):g} s"


def long_closure(settings: Settings) -> str:
    return f"close the eyes for {math.ceil(settings.gestures.long_closure_s + 0.5)} s"


def how_to_choose(settings: Settings) -> str:
    if settings.blinks_alone:
        return "hold a blink when its row is blue, and again when it alone is"
    return "look at it, and blink each time that it turns blue"
