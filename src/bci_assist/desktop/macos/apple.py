"""Loads Apple's frameworks through PyObjC, and binds the few Carbon calls that PyObjC lacks."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from typing import Any, NamedTuple

from bci_assist.errors import UserError


class Apple(NamedTuple):
    """The frameworks as one value, so that tests can replace them with a model."""

    cg: Any  # Quartz
    ax: Any  # HIServices
    kit: Any  # AppKit
    carbon: Any  # the calls that PyObjC lacks
    pool: Callable[[], AbstractContextManager[Any]]  # an autorelease pool, without which a thread leaks objects


class _OneAtATime:
    """Locks a framework's attribute lookups: PyObjC binds names on first use, and fails if two threads do so."""

    _lock = threading.Lock()

    def __init__(self, framework: Any) -> None:
        self._framework = framework

    def __getattr__(self, name: str) -> Any:
        with self._lock:
            value = self.__dict__[name] = getattr(self._framework, name)
        return value


def load() -> Apple:
    try:
        import AppKit
        import HIServices
        import objc
        import Quartz
    except ImportError as error:
        raise UserError(f"A part of PyObjC is missing ({error}). Install bci-assist again.") from None
    from bci_assist.desktop.macos.carbon import Carbon

    with suppress(Exception):  # only cosmetic: Python's own icon would bounce in the Dock
        AppKit.NSBundle.mainBundle().infoDictionary()["LSUIElement"] = "1"
    return Apple(_OneAtATime(Quartz), _OneAtATime(HIServices), _OneAtATime(AppKit), Carbon(), objc.autorelease_pool)
