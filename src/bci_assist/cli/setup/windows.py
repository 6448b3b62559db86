"""The tray and the carers' windows, which ship as a package of their own."""

from argparse import Namespace
from importlib import import_module

from bci_assist.desktop.session import require_display


def tray(args: Namespace) -> None:
    require_display()
    import_module("bci_assist_tray.app").main(start=args.start)


def open_window(args: Namespace) -> None:
    require_display()
    import_module("bci_assist_tray.windows.opening").open_window(args.window, args.profile)
