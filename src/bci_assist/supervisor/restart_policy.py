"""Decides how to restart a process that keeps failing."""

from bci_assist.values.options import CrashFallback

# A run this long resets the count.
HEALTHY_S = 20.0
LAST_GOOD_AFTER, PLAIN_AFTER, PERSISTENT_AFTER = 5, 8, 11
LONGEST_PAUSE_S = 30.0


class RestartPolicy:
    """Counts failures in a row. More of them lead to safer settings, and then to longer pauses."""

    def __init__(self) -> None:
        self.failures = 0

    def failed(self, after_s: float) -> None:
        self.failures = 1 + self.failures * (after_s < HEALTHY_S)

    @property
    def fallback(self) -> CrashFallback | None:
        if self.failures < LAST_GOOD_AFTER:
            return None
        return CrashFallback.LAST_GOOD if self.failures < PLAIN_AFTER else CrashFallback.PLAIN

    @property
    def is_persistent(self) -> bool:
        return self.failures >= PERSISTENT_AFTER

    @property
    def pause_s(self) -> float:
        """The pause before the next start. It never gives up, since nobody else would start the process again."""
        return min(LONGEST_PAUSE_S, 2.0 * (self.failures - PERSISTENT_AFTER + 1)) if self.is_persistent else 0.0
