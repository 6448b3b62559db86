"""Makes the screen of each name that suits the current access method."""

from bci_assist.control.context import Desk
from bci_assist.control.pointing.gazing import GazeScreen
from bci_assist.control.pointing.narrowing import GridScreen
from bci_assist.control.pointing.picking import PickScreen
from bci_assist.control.pointing.steer import HopScreen, SteerScreen
from bci_assist.control.pointing.tools import ChosenScrollScreen, ScrollScreen, ZoomScreen
from bci_assist.control.screens.base import Screen
from bci_assist.control.screens.menu import MenuScreen, WindowsScreen
from bci_assist.control.screens.sleep_and_help import HelpScreen, SleepScreen
from bci_assist.values.geometry import Rect
from bci_assist.values.options import Method, ScreenName

_POINTERS: dict[Method, type[Screen]] = {Method.HOP: HopScreen, Method.PICK: PickScreen}
_SAME_FOR_EVERY_METHOD: dict[ScreenName, type[Screen]] = {
    ScreenName.MENU: MenuScreen,
    ScreenName.SWITCH_WINDOW: WindowsScreen,
    ScreenName.GRID: GridScreen,
    ScreenName.SLEEP: SleepScreen,
    ScreenName.HELP: HelpScreen,
}
_CHOSEN_ZOOM_PX = (25, 16)


def make_screen(name: ScreenName, desk: Desk) -> Screen:
    """Returns a new screen. Someone who cannot steer points, scrolls and zooms by choosing."""
    steers = desk.access.steers
    match name:
        case ScreenName.POINTER:
            steering = GazeScreen if desk.rules.gaze.calibrated else SteerScreen
            return _POINTERS.get(desk.method, steering)(desk) if steers else PickScreen(desk)
        case ScreenName.SCROLL:
            return ScrollScreen(desk) if steers else ChosenScrollScreen(desk)
        case ScreenName.ZOOM:
            return ZoomScreen(desk) if steers else GridScreen(desk, Rect.around(*desk.pointer, *_CHOSEN_ZOOM_PX))
    return _SAME_FOR_EVERY_METHOD[name](desk)
