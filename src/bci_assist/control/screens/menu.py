"""Implements the menu and the window switcher."""

from bci_assist.control.screens.base import HOME, POINTER_BY_LOOKS, GoTo, Outcome
from bci_assist.control.screens.options import Option, OptionsScreen
from bci_assist.values.actions import Activate, StartCheck
from bci_assist.values.options import NextClick, PointingMethod, ScreenName

WINDOWS_IN_A_ROW, WINDOWS_ON_A_PAGE = 4, 11
_CLICKS = {"left-click": "Left click", "right-click": "Right click", "double-click": "Double click"}
_CLICKS |= {"middle-click": "Middle click", "drag": "Drag"}
_EXITS = {ScreenName.HELP: "Call for help", ScreenName.SLEEP: "Sleep"}
_SCREENS = {
    ScreenName.KEYBOARD: "Keyboard",
    ScreenName.SCROLL: "Scroll",
    ScreenName.GRID: "Grid",
    ScreenName.ZOOM: "Zoom",
    ScreenName.SWITCH_WINDOW: "Switch window",
}
_METHODS = {
    PointingMethod.STEER: "Steer",
    PointingMethod.HOP: "Hop",
    PointingMethod.PICK: "Pick controls",
    PointingMethod.GAZE: "Gaze",
}


class MenuScreen(OptionsScreen):
    """Offers the other clicks, screens and pointing methods, sleep, and the call for help."""

    def enter(self, t: float, invited: bool = False) -> None:
        context = self.context
        usable = [way for way in _METHODS if way is not PointingMethod.GAZE or context.can_gaze] * context.access.steers
        methods = [Option(way.value, _METHODS[way], on=way is context.method) for way in usable]
        methods += [Option("use-looks", "Use looks again", high_risk=True)] * context.health.can_end_fallback
        monitors = [Option("next-monitor", "Next monitor")] * (len(context.display.all_monitors) > 1)
        exits = [Option(name.value, text, high_risk=True) for name, text in _EXITS.items()]
        screens = [Option(s.value, text, 3.0 if s is ScreenName.KEYBOARD else 1.0) for s, text in _SCREENS.items()]
        next_click = context.clicks.next
        clicks = [Option(name, text, on=name.removesuffix("-click") == next_click) for name, text in _CLICKS.items()]
        rows = [[*exits, *methods, *monitors], screens, [*clicks, Option("check", "Daily check", 0.3)]]
        self.offer_rows("Menu", rows, t, invited)

    def on_choice(self, option: Option, t: float) -> list[Outcome]:
        context = self.context
        if option.name in _CLICKS:
            context.clicks.choose(NextClick(option.name.removesuffix("-click")))
        elif option.name in _METHODS:
            context.state.choose_method(PointingMethod(option.name))
        elif option.name == "use-looks":
            return [POINTER_BY_LOOKS]
        elif option.name == "check":
            return [HOME, StartCheck()]
        elif option.name == "next-monitor":
            rects = [monitor.rect for monitor in context.display.all_monitors]
            context.steering.place(rects[(rects.index(context.display.screen) + 1) % len(rects)].centre)
        else:
            return [GoTo(ScreenName(option.name))]
        return [HOME]


class WindowsScreen(OptionsScreen):
    """Offers the open windows, a page at a time, and activates the chosen one."""

    _page = 0

    def enter(self, t: float, invited: bool = False) -> None:
        windows = self.context.ui_snapshot.windows
        pages = max(1, -(-len(windows) // WINDOWS_ON_A_PAGE))
        shown = windows[self._page % pages * WINDOWS_ON_A_PAGE :][:WINDOWS_ON_A_PAGE]
        options = [Option(f"window:{window.id}", window.title or window.application) for window in shown]
        options.append(Option("more", "More") if pages > 1 else Option("back", "Back"))
        rows = [options[i : i + WINDOWS_IN_A_ROW] for i in range(0, len(options), WINDOWS_IN_A_ROW)]
        self.offer_rows("Switch window" if windows else "No window is open", rows, t, invited)

    def on_choice(self, option: Option, t: float) -> list[Outcome]:
        if option.name == "more":
            self._page += 1
            self.enter(t, invited=True)
            return []
        return [HOME] if option.name == "back" else [Activate(int(option.name.removeprefix("window:"))), HOME]
