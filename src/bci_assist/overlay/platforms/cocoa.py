"""Makes the AppKit calls that the overlay needs and Qt does not offer. It is imported only on macOS."""

import os
from contextlib import suppress
from functools import cache
from typing import Any

import AppKit
import objc
import Quartz
from PySide6.QtGui import QWindow

from bci_assist.values.geometry import Rect


def before_qt() -> None:
    """Stops Qt from giving the process a Dock icon and the keyboard focus."""
    os.environ["QT_MAC_DISABLE_FOREGROUND_APPLICATION_TRANSFORM"] = "1"
    with suppress(Exception):  # without it, the icon only shows for a moment
        AppKit.NSBundle.mainBundle().infoDictionary()["LSUIElement"] = "1"


@cache  # the activity lasts for as long as its token
def after_qt() -> object:
    """Makes the process an accessory, which may show over full-screen windows, and stops App Nap slowing it."""
    AppKit.NSApplication.sharedApplication().setActivationPolicy_(AppKit.NSApplicationActivationPolicyAccessory)
    return AppKit.NSProcessInfo.processInfo().beginActivityWithOptions_reason_(
        AppKit.NSActivityUserInitiatedAllowingIdleSystemSleep | AppKit.NSActivityLatencyCritical, "Drawing stimuli"
    )


def prepare(window: QWindow) -> None:
    """Sets the properties that Qt reads as it makes the native window."""
    window.setProperty("_q_macAlwaysShowToolWindow", True)
    window.setProperty("_q_showWithoutActivating", True)
    surface = window.requestedFormat()
    surface.setAlphaBufferSize(8)
    window.setFormat(surface)


def float_everywhere(window: QWindow) -> None:
    """Keeps the window above all others, on every Space, and transparent to the mouse."""
    native = _native(window)
    native.setLevel_(Quartz.CGWindowLevelForKey(Quartz.kCGAssistiveTechHighWindowLevelKey))
    # Set whole: added to Qt's "move to the active Space", it would be an error.
    native.setCollectionBehavior_(
        AppKit.NSWindowCollectionBehaviorCanJoinAllSpaces
        | AppKit.NSWindowCollectionBehaviorFullScreenAuxiliary
        | AppKit.NSWindowCollectionBehaviorStationary
        | AppKit.NSWindowCollectionBehaviorIgnoresCycle
    )
    native.setStyleMask_(native.styleMask() | AppKit.NSWindowStyleMaskNonactivatingPanel)
    native.setHidesOnDeactivate_(False)
    native.setCanHide_(False)  # as by another application's Hide Others
    native.setIgnoresMouseEvents_(True)
    native.setAnimationBehavior_(AppKit.NSWindowAnimationBehaviorNone)
    native.setBackgroundColor_(AppKit.NSColor.clearColor())


def bring_to_front(window: QWindow) -> None:
    native = _native(window)
    if native.level() != Quartz.CGWindowLevelForKey(Quartz.kCGAssistiveTechHighWindowLevelKey):
        float_everywhere(window)  # Qt has made the window anew
    native.orderFrontRegardless()


def may_see_the_screen() -> bool:
    """Whether screen capture is permitted. If not, a capture shows only the wallpaper, which would mislead."""
    return bool(Quartz.CGPreflightScreenCaptureAccess())


def notches(factor: int) -> tuple[Rect, ...]:
    """Returns each strip of a screen that holds a laptop's camera."""
    found = []
    for screen in AppKit.NSScreen.screens():
        if hasattr(screen, "safeAreaInsets") and (depth := screen.safeAreaInsets().top):
            (x, y), (width, _) = Quartz.CGDisplayBounds(screen.deviceDescription()["NSScreenNumber"])
            found.append(Rect(*(round(length * factor) for length in (x, y, width, depth))))
    return tuple(found)


def _native(window: QWindow) -> Any:
    return objc.objc_object(c_void_p=int(window.winId())).window()
