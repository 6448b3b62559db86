"""Whether the session is Wayland. The variables alone do not tell: `demo` has an X server of its own within one."""

import os
from contextlib import closing

from Xlib import display, error

NO_SERVER = (error.DisplayError, error.XauthError, error.ConnectionClosedError, OSError, OverflowError)


def is_wayland() -> bool:
    """Whether the session is Wayland. Variables do not tell, since `demo` runs its own X server within one."""
    try:
        with closing(display.Display()) as x:
            if "XWAYLAND" in x.list_extensions():
                return True
            # Before version 23, XWayland has no such extension and shows only in the names of its outputs.
            outputs = x.screen().root.xrandr_get_screen_resources_current().outputs if x.has_extension("RANDR") else ()
            return any(x.xrandr_get_output_info(output, 0).name.startswith("XWAYLAND") for output in outputs)
    except (*NO_SERVER, error.XError):
        return bool(os.environ.get("WAYLAND_DISPLAY"))
