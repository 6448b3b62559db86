"""Each screen by its name."""

from bci_assist.control.desk import Desk
from bci_assist.control.menu import MenuScreen, WindowsScreen
from bci_assist.control.pointing.gazing import GazeScreen
from bci_assist.control.pointing.narrowing import GridScreen
from bci_assist.control.pointing.picking import PickScreen
from bci_assist.control.pointing.scanned_scroll import ScannedScrollScreen
from bci_assist.control.pointing.steer import HopScreen, SteerScreen
from bci_assist.control.pointing.tools import ScrollScreen, ZoomScreen
from bci_assist.control.resting import HelpScreen, SleepScreen
from bci_assist.control.screen import Screen
from bci_assist.values.geometry import Rect
from bci_assist.values.options import Method

_POINTERS: dict[Method, type[Screen]] = {Method.HOP: HopScreen, Method.PICK: PickScreen}
_SCANNED_ZOOM_PX = (25, 16)


def make_screen(name: str, desk: Desk) -> Screen:
    match name:
        case "pointer":
            steering = GazeScreen if desk.rules.gaze.calibrated else SteerScreen
            return PickScreen(desk) if desk.scanning else _POINTERS.get(desk.method, steering)(desk)
        case "scroll":
            return ScannedScrollScreen(desk) if desk.scanning else ScrollScreen(desk)
        case "zoom":
            return (
                GridScreen(desk, Rect.around(*desk.pointer, *_SCANNED_ZOOM_PX)) if desk.scanning else ZoomScreen(desk)
            )
    others: dict[str, type[Screen]] = {
        "menu": MenuScreen,
        "switch-window": WindowsScreen,
        "grid": GridScreen,
        "sleep": SleepScreen,
        "help": HelpScreen,
    }
    return others[name](desk)
