"""Provides the stimulus clock, which is monotonic, fine-grained and the same in every process on one computer."""

import sys
import time
from time import perf_counter as now

__all__ = ["now", "now_through_suspend"]


def now_through_suspend() -> float:
    """Returns a monotonic time that includes system suspend, which `now` omits on Linux and macOS."""
    if sys.platform == "win32":
        return now()
    elif sys.platform == "linux":
        return time.clock_gettime(time.CLOCK_BOOTTIME)
    else:
        return time.clock_gettime(time.CLOCK_MONOTONIC)
