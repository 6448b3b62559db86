"""Implements `tray`, `open` and `autostart`. The tray and the windows ship as a package of their own."""

from argparse import Namespace
from importlib import import_module

from bci_assist.desktop.autostart import login_entry
from bci_assist.desktop.session import require_display
from bci_assist.errors import UserError
from bci_assist.profiles.home import home


def tray(args: Namespace) -> None:
    require_display()
    import_module("bci_assist_tray.app").main(start=args.start)


def open_window(args: Namespace) -> None:
    require_display()
    import_module("bci_assist_tray.windows.opening").open_window(args.window, args.profile)


def autostart(args: Namespace) -> None:
    entry = login_entry(home())
    try:
        if args.state == "on":
            entry.turn_on()
        elif args.state == "off":
            entry.turn_off()
        print("on" if entry.is_on() else "off")
    except OSError as error:
        raise UserError(
            f"Cannot use {error.filename or 'the login entry'}: {error.strerror}. "
            "Check that it is yours and that the disk has room."
        ) from None
    except ValueError:
        raise UserError(f"A login entry cannot name {str(home())!r}. Choose a folder with a plainer name.") from None
