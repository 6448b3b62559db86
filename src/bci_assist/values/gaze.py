"""Defines the four flickering lights from whose responses the gaze position is estimated.

They lie on the sides of a rectangle, in which positions run from 0 to 1, from the top left.
"""

import math
from typing import NamedTuple

DECODER = "gaze-rings"
WINDOW_S = 4.0  # of signal, for one estimate
# A light is at the middle of each side.
LIGHTS = {"down": (0.5, 1.0), "right": (1.0, 0.5), "up": (0.5, 0.0), "left": (0.0, 0.5)}
# The annotation of a live calibration that says what was shown: `lights screen 1920 1080 8.5 9.5 10.5 11.5`.
LIGHTS_NOTE = "lights"


class GazeLights(NamedTuple):
    """The size of the rectangle and the frequencies of its lights. A gaze model is valid for one such set-up."""

    kind: str  # "screen" or "leds"; empty if a recording does not say
    width: int  # px
    height: int
    frequencies: tuple[float, ...]  # in the order of `LIGHTS`

    @property
    def note(self) -> str:
        return " ".join([LIGHTS_NOTE, self.kind, *(f"{n:g}" for n in (self.width, self.height, *self.frequencies))])

    def matches(self, calibrated: "GazeLights") -> bool:
        """Whether a model that was calibrated with those lights is valid for these."""
        sizes = zip((self.width, self.height), (calibrated.width, calibrated.height), strict=True)
        same_place = self.kind == calibrated.kind and all(math.isclose(*pair, rel_tol=0.05) for pair in sizes)
        return tuple(calibrated.frequencies) == tuple(self.frequencies) and (same_place or not calibrated.kind)


PAPER_LIGHTS = GazeLights("", 800, 800, (8.5, 9.5, 10.5, 11.5))
