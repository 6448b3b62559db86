"""Declares the settings for moving the pointer, in general and over each kind of control (its context)."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, model_validator

from bci_assist.profiles.settings.fields import AnyCase, Section, setting
from bci_assist.values.options import PatchLayout, PointerMode, PointingMethod

ModeOrDesktop = Annotated[Literal["desktop", "discrete", "analogue", "combined", "gaze"], AnyCase]


class PointerSettings(Section):
    """The `[pointer]` table of a profile: where the patches are, and how looks move the pointer."""

    layout: Annotated[PatchLayout, AnyCase] = setting(
        "Place of the flickering patches", PatchLayout.EDGES, "Where the four patches are that move the pointer."
    )
    method: Annotated[PointingMethod, AnyCase] = setting(
        "Way of pointing",
        PointingMethod.STEER,
        "How the pointer is moved at the start. The person can change it from their menu.",
    )
    speed: float = setting("Pointer speed", 1.0, "Multiplies the step in Analogue and Combined mode.", "×", 0.1, 5)
    ease_in_s: float = setting(
        "Time to reach full speed",
        2.0,
        "How long a look takes to reach full speed, with the standard (default) decoder.",
        "s",
        low=0,
        high=10,
    )
    go_back: bool = setting(
        "Go back after overshooting", True, "When a look ends, return the pointer to where it was at that moment."
    )
    snap_px: float = setting(
        "Snap to nearby controls",
        60.0,
        "Settle on a control that the pointer stops this near to. 0: never.",
        "px",
        0,
        400,
    )
    wrap: bool = setting("Wrap round the screen", False, "Past one edge, come back at the opposite one.")
    views: bool = setting("Close-up views", True, "Show what is round the pointer beside each patch at an edge.")
    carer_pause_s: float = setting(
        "Pause for a carer's mouse", 1.5, "How long eye control waits after a hand has used the mouse.", "s", 0.2, 60
    )


def _light(side: str, hz: float) -> Any:
    return setting(f"Gaze light at the {side}", hz, f"How fast the light at the {side} flickers.", "Hz", 5, 14.5)


class GazeSettings(Section):
    """The `[gaze]` table of a profile: the four lights that gaze is estimated between."""

    square_px: float = setting(
        "Size of the square",
        800.0,
        "The side of the square that the lights are on. 0: the whole screen.",
        "px",
        0,
        8000,
    )
    again_s: float = setting(
        "Time before the next jump", 10.0, "After this long with no steering, the gaze is read again.", "s", 4, 600
    )
    px_per_cm: float = setting(
        "Pixels in a centimetre", 36.9, "The screen's pixel density, for the report's lengths.", "px/cm", 5, 250
    )
    down_hz: float = _light("bottom", 8.5)
    right_hz: float = _light("right", 9.5)
    up_hz: float = _light("top", 10.5)
    left_hz: float = _light("left", 11.5)

    @property
    def frequencies(self) -> tuple[float, ...]:
        return self.down_hz, self.right_hz, self.up_hz, self.left_hz

    @model_validator(mode="after")
    def _check_lights(self) -> Self:
        if any(higher - lower < 0.5 for lower, higher in pairwise(sorted(self.frequencies))):
            raise ValueError("the four lights must be 0.5 Hz or more apart")
        if 0 < self.square_px < 300:
            raise ValueError("square_px must be 300 or more, or 0 for the whole screen")
        return self


class ModeByContext(Section):
    """The `policy` section: the pointer's mode of movement over each kind of control."""

    desktop: Annotated[PointerMode, AnyCase] = setting(
        "Movement on the desktop", PointerMode.COMBINED, "How looks move the pointer."
    )
    scrollbar: ModeOrDesktop = setting("Movement on a scrollbar", "discrete", "The mode on a scrollbar.")
    slider: ModeOrDesktop = setting("Movement on a slider", "discrete", "The mode on a slider.")
    menu: ModeOrDesktop = setting("Movement in a menu", "desktop", "The mode in a menu.")
    text: ModeOrDesktop = setting("Movement in text", "desktop", "The mode in text.")
    button: ModeOrDesktop = setting("Movement on a button", "desktop", "The mode on a button, a link or the like.")
    title_bar: ModeOrDesktop = setting("Movement on a title bar", "desktop", "The mode on a title bar.")


def _speed(place: str, default: float = 1.0) -> Any:
    return setting(f"Speed {place}", default, f"Multiplies the step {place}, in any mode.", "×", 0.05, 5)


class SpeedByContext(Section):
    """The `[speed]` table of a profile: a factor for each kind of control under the pointer."""

    desktop: float = _speed("on the desktop")
    scrollbar: float = _speed("on a scrollbar")
    slider: float = _speed("on a slider")
    menu: float = _speed("in a menu")
    text: float = _speed("in text")
    button: float = _speed("on a button")
    title_bar: float = _speed("on a title bar")


def _lock(thing: str, default: bool = False) -> Any:
    return setting(f"Keep straight on {thing}", default, f"Move only along the longer side of {thing}.")


class AxisLockByContext(Section):
    """The `[axis_lock]` table of a profile: the kinds of control on which the pointer keeps to one axis."""

    scrollbar: bool = _lock("a scrollbar", True)
    slider: bool = _lock("a slider", True)
    menu: bool = _lock("a menu's item")
    text: bool = _lock("a text")
    button: bool = _lock("a button")
    title_bar: bool = _lock("a title bar")


class ApplicationOverrides(Section):
    """The entries of `policy`, `speed` and `axis_lock` that differ in one application."""

    policy: dict[str, ModeOrDesktop] = Field({})
    speed: dict[str, float] = Field({})
    axis_lock: dict[str, bool] = Field({})

    @model_validator(mode="after")
    def _check_entries(self) -> Self:
        for model, entries in (
            (ModeByContext, self.policy),
            (SpeedByContext, self.speed),
            (AxisLockByContext, self.axis_lock),
        ):
            for name, value in entries.items():
                try:
                    model.model_validate({name: value})
                except ValidationError:
                    known = ", ".join(model.model_fields)
                    raise ValueError(f"{name} cannot be {value!r}. The contexts are {known}") from None
        return self
