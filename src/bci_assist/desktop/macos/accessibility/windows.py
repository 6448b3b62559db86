"""Lists windows and applications from the window server, which answers even if applications hang."""

from typing import NamedTuple

from bci_assist.desktop.common.geometry import uncovered
from bci_assist.desktop.macos.frameworks import Frameworks
from bci_assist.desktop.macos.screens import Screens
from bci_assist.values.geometry import Rect

DOCK, MENU_BAR = 20, 24
_SCREEN_SAVER = 1000  # at this level and above lie overlays, ours among them, and the pointer itself


class MacLayer(NamedTuple):
    """A window on the screen."""

    number: int
    process_id: int
    level: int  # 0 for an ordinary window
    rect: Rect
    transparent: bool = False  # the Dock and notifications lie in clear, monitor-sized windows


class RunningApp(NamedTuple):
    """What macOS says of the application that owns a window."""

    name: str
    in_dock: bool


def applications(apple: Frameworks) -> dict[int, RunningApp]:
    regular = apple.kit.NSApplicationActivationPolicyRegular
    return {
        int(each.processIdentifier()): RunningApp(str(each.localizedName() or ""), each.activationPolicy() == regular)
        for each in apple.kit.NSWorkspace.sharedWorkspace().runningApplications()
    }


def layers(apple: Frameworks, screens: Screens) -> list[MacLayer]:
    """Returns the windows that are at least partly visible, topmost first. Titles would need Screen Recording."""
    cg, workspace = apple.cg, apple.kit.NSWorkspace.sharedWorkspace()
    found: list[MacLayer] = []
    for facts in cg.CGWindowListCopyWindowInfo(cg.kCGWindowListOptionOnScreenOnly, cg.kCGNullWindowID) or ():
        level, process_id = int(facts["kCGWindowLayer"]), int(facts["kCGWindowOwnerPID"])
        rect = screens.rect([facts["kCGWindowBounds"][name] for name in ("X", "Y", "Width", "Height")])
        if level >= _SCREEN_SAVER or not facts.get("kCGWindowAlpha", 1) or not any(map(rect.overlap, screens.monitors)):
            continue
        if level == MENU_BAR and (owner := workspace.menuBarOwningApplication()) is not None:
            process_id = int(owner.processIdentifier())  # the window server draws it, but does not know its items
        if uncovered(rect, [above.rect for above in found if not above.transparent]):
            transparent = level == DOCK or (level > DOCK and rect in screens.monitors)
            found.append(MacLayer(int(facts["kCGWindowNumber"]), process_id, level, rect, transparent))
    return found
