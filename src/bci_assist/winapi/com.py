"""COM through comtypes, on threads that have no window."""

import logging
import sys
import threading
from typing import Any

loading = threading.Lock()  # comtypes generates its modules in a way that is not thread-safe


def com_client() -> Any:
    """Joins the multithreaded apartment, as UI Automation asks, and returns `comtypes.client`.

    The thread never leaves it: an object that the collector frees later would otherwise point into nothing.
    """
    with loading:
        vars(sys).setdefault("coinit_flags", 0)  # comtypes joins an apartment as it loads
        logging.getLogger("comtypes").setLevel(logging.WARNING)
        import comtypes.client

        comtypes.client.gen_dir = None  # in memory: a cache that a full disk cut short would break every later start
    comtypes.CoInitializeEx(comtypes.COINIT_MULTITHREADED)
    return comtypes.client
