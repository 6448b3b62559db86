"""Describes the tray's menu for any toolkit. Every state has the same commands in the same order, enabled or not."""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from .controller import WINDOWS, TrayController, TrayState
from .status import NOT_RUNNING, SILENT, STARTING

# What a plain click on the icon does. Waking starts flicker, so it takes the menu.
SLEEP = "Sleep"
_LINE_LENGTH, _MOST_LINES = 70, 5  # so that the menu fits a small screen
_LONGEST_TOOLTIP = 127  # Windows refuses more
_HEADSET_HELP = "It sleeps, and sounds no alert until the signal has been good again."
_STATES = {"asleep": "asleep: nothing flickers", "no-signal": "getting no signal"}


@dataclass(frozen=True)
class MenuEntry:
    """One row of the menu, in no toolkit's terms. `checked` is None unless it can be ticked."""

    text: str
    help: str = ""
    action: Callable[[], None] = lambda: None
    enabled: bool = True
    checked: bool | None = None
    children: tuple["MenuEntry", ...] | None = None


def headline(view: TrayState) -> str:
    if view.alert:
        words = "Alert: the person has lost control"
    elif view.calling:
        words = "The person is calling for help"
    elif view.headset_off:
        words = "Eye control is asleep: the headset is off"
    else:
        words = f"Eye control is {_STATES.get(view.state, view.state)}"
    return f"{words} (simulated)" if view.simulated else words


def alarm(view: TrayState) -> str:
    """Returns the text of the notification for an alert or a call for help, or "" if there is neither."""
    return f"{headline(view)}. {view.alert or 'Go to them.'}" if view.alert or view.calling else ""


def tooltip(view: TrayState) -> str:
    return textwrap.shorten(alarm(view) or headline(view), _LONGEST_TOOLTIP, placeholder="…")


def status_lines(view: TrayState) -> list[str]:
    cause = [f"{view.alert} Moving the mouse ends the alert."] if view.alert else []
    source = ", with a simulated signal" if view.simulated else ""
    return [headline(view), *cause, f"Profile: {view.profile}{source}", *view.notices]


def commands(view: TrayState, controller: TrayController) -> list[list[MenuEntry]]:
    running = view.state != NOT_RUNNING
    # A wake that waited for a silent daemon would start the flicker when nobody expects it.
    answering = running and view.state not in (STARTING, SILENT)
    profiles = tuple(
        MenuEntry(name, "", partial(controller.use, name), checked=name == view.profile) for name in view.profiles
    )
    may_switch = bool(profiles) and (answering or not running) and not view.calling
    stop_flicker = partial(controller.sleep, "stop-flicker")
    return [
        [
            MenuEntry("Stop flicker now", "The eyes cannot wake it for a while.", stop_flicker, running),
            MenuEntry(SLEEP, "Nothing flickers until you or the person wake it.", controller.sleep, running),
            MenuEntry("Take the headset off", _HEADSET_HELP, partial(controller.sleep, "headset-off"), running),
            MenuEntry("Wake", "The flicker begins again.", controller.wake, answering),
            MenuEntry("Start eye control", "With the profile that is in use.", controller.start, not running),
            MenuEntry("Switch profile", "Choose whose settings are in use.", enabled=may_switch, children=profiles),
        ],
        [
            MenuEntry(f"{title}…", "Opens a window.", partial(controller.open, window))
            for window, title in WINDOWS.items()
        ],
        [MenuEntry("Quit this menu only (eye control carries on)", "The person stays in control.", controller.close)],
    ]


def menu(view: TrayState, controller: TrayController) -> list[list[MenuEntry]]:
    """Returns the status lines and the commands, in groups. Screen readers would skip a line that was disabled."""
    repeat = partial(controller.messages.put, "\n".join(status_lines(view)))
    lines = [line for text in status_lines(view) for line in textwrap.wrap(text, _LINE_LENGTH)]
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = ["Read the rest…"]
    return [[MenuEntry(line, "", repeat) for line in lines], *commands(view, controller)]


def fixed_height_menu(view: TrayState, controller: TrayController) -> list[list[MenuEntry]]:
    """Returns the menu with the status in exactly two rows, for a desktop that redraws a menu while it is open.

    There, a notice that came or went would slide Wake under a pointer that was on Stop.
    """
    (first, *rest), *groups = menu(view, controller)
    more = "…" if len(rest) > 1 else ""
    return [
        [first, MenuEntry(f"{rest[0].text}{more}", "", rest[0].action, children=tuple(rest) if more else None)],
        *groups,
    ]
