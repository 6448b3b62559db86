"""The named choices that settings, commands and control share."""

from enum import StrEnum


class PointerMode(StrEnum):
    DISCRETE = "discrete"
    ANALOGUE = "analogue"
    COMBINED = "combined"
    GAZE = "gaze"  # a jump, and then Combined


class PatchLayout(StrEnum):
    EDGES = "edges"
    AROUND_POINTER = "around-pointer"


class PointingMethod(StrEnum):
    STEER = "steer"
    HOP = "hop"
    PICK = "pick"
    GAZE = "gaze"


class NextClick(StrEnum):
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
    LAST_GOOD = "last-good"
    PLAIN = "plain"
