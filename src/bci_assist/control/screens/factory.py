"""Makes the screen of each name that suits the current access method."""

from bci_assist.control.context import ControlContext
from bci_assist.control.pointing.gaze_screen import GazeScreen
from bci_assist.control.pointing.grid_screens import GridScreen, PickScreen
from bci_assist.control.pointing.steer_screens import HopScreen, SteerScreen
from bci_assist.control.pointing.zoom_and_scroll import ChosenScrollScreen, ScrollScreen, ZoomScreen
from bci_assist.control.screens.base import Screen
from bci_assist.control.screens.menu import MenuScreen, WindowsScreen
from bci_assist.control.screens.sleep_and_help import HelpScreen, SleepScreen
from bci_assist.values.geometry import Rect
from bci_assist.values.options import PointingMethod, ScreenName

_POINTERS: dict[PointingMethod, type[Screen]] = {PointingMethod.HOP: HopScreen, PointingMethod.PICK: PickScreen}
_SAME_FOR_EVERY_METHOD: dict[ScreenName, type[Screen]] = {
    ScreenName.MENU: MenuScreen,
    ScreenName.SWITCH_WINDOW: WindowsScreen,
    ScreenName.GRID: GridScreen,
    ScreenName.SLEEP: SleepScreen,
    ScreenName.HELP: HelpScreen,
}
_CHOSEN_ZOOM_PX = (25, 16)


def make_screen(name: ScreenName, context: ControlContext) -> Screen:
    """Returns a new screen. Someone who cannot steer points, scrolls and zooms by choosing."""
    steers = context.access.steers
    match name:
        case ScreenName.POINTER:
            steering = GazeScreen if context.rules.gaze.calibrated else SteerScreen
            return _POINTERS.get(context.method, steering)(context) if steers else PickScreen(context)
        case ScreenName.SCROLL:
            return ScrollScreen(context) if steers else ChosenScrollScreen(context)
        case ScreenName.ZOOM:
            region = Rect.around(*context.pointer, *_CHOSEN_ZOOM_PX)
            return ZoomScreen(context) if steers else GridScreen(context, region)
    return _SAME_FOR_EVERY_METHOD[name](context)
