"""Shows the icon and the menu through pystray."""

import html
import sys
import time

import pystray

from .controller import TrayController
from .icons import icon_for
from .menu import SLEEP, MenuEntry, alarm, fixed_height_menu, tooltip
from .status import POLL_S

_LONGEST_NOTIFICATION = 250  # Windows refuses more


def run_pystray(controller: TrayController) -> None:
    def follow(icon: pystray.Icon) -> None:
        shown, notified = None, ""
        while not controller.closed:
            if (view := controller.view()) != shown:
                shown, icon.icon, icon.title = view, icon_for(view), tooltip(view)
                icon.menu = pystray_menu(fixed_height_menu(view, controller))
                icon.visible = True
                if notified != (notified := alarm(view)) and notified:
                    _notify(icon, notified)
            while not controller.messages.empty():
                _notify(icon, controller.messages.get())
            time.sleep(POLL_S)
        icon.stop()

    try:
        pystray.Icon("bci-assist", icon_for(controller.view()), "Eye control").run(follow)
    finally:
        controller.close()


def pystray_menu(groups: list[list[MenuEntry]]) -> pystray.Menu:
    return pystray.Menu(*(entry for group in groups for entry in (*map(_entry, group), pystray.Menu.SEPARATOR)))


def _entry(item: MenuEntry) -> pystray.MenuItem:
    return pystray.MenuItem(
        item.text.replace("&", "&&") if sys.platform == "win32" else item.text,
        pystray.Menu(*map(_entry, item.children)) if item.children else lambda: item.action(),
        checked=None if item.checked is None else lambda _: bool(item.checked),
        radio=item.checked is not None,
        default=item.text == SLEEP and item.checked is None and item.enabled,
        enabled=item.enabled,
    )


def _notify(icon: pystray.Icon, text: str) -> None:
    if icon.HAS_NOTIFICATION:
        text = text[:_LONGEST_NOTIFICATION]
        icon.notify(html.escape(text, quote=False) if sys.platform == "linux" else text)
