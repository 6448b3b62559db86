"""Defines the enumerations that settings, commands and control share. Their values are stored, and sent as JSON."""

from enum import StrEnum


class PointerMode(StrEnum):
    """How looking at a direction's patch moves the pointer."""

    DISCRETE = "discrete"  # at a fixed speed
    ANALOGUE = "analogue"  # at a speed that follows the strength of the response
    COMBINED = "combined"
    GAZE = "gaze"  # a jump to the estimated gaze position, and then COMBINED


class PatchLayout(StrEnum):
    """Where the four flickering patches, one for each direction, are shown."""

    EDGES = "edges"
    AROUND_POINTER = "around-pointer"


class PointingMethod(StrEnum):
    """How the pointer reaches a target: by steering, hopping between controls, picking one, or gaze."""

    STEER = "steer"
    HOP = "hop"
    PICK = "pick"
    GAZE = "gaze"


class NextClick(StrEnum):
    """What the next held blink does."""

    LEFT = "left"
    RIGHT = "right"
    DOUBLE = "double"
    MIDDLE = "middle"
    DRAG = "drag"


class ScreenName(StrEnum):
    """The screens of control, as `status` names them."""

    POINTER = "pointer"
    KEYBOARD = "keyboard"
    MENU = "menu"
    SCROLL = "scroll"
    GRID = "grid"
    ZOOM = "zoom"
    SWITCH_WINDOW = "switch-window"
    PRACTICE = "practice"
    CALIBRATION = "calibration"
    SLEEP = "sleep"
    HELP = "help"


class Connection(StrEnum):
    """The state of an amplifier or of the LED frame, as `status` names it."""

    NONE = "none"  # the profile names no such device
    CONNECTING = "connecting"
    CONNECTED = "connected"
    STALLED = "stalled"  # it is open, but sends nothing
    LOST = "lost"


class CrashFallback(StrEnum):
    """The settings that the daemon falls back to after repeated crashes: the last that worked, or plain ones."""

    LAST_GOOD = "last-good"
    PLAIN = "plain"
