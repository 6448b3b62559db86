"""What failures in a row lead to."""

from bci_assist.values.options import CrashFallback

# A run this long ends a streak.
HEALTHY_S = 20.0
LAST_GOOD_AFTER, PLAIN_AFTER, HOPELESS_AFTER = 5, 8, 11
LONGEST_PAUSE_S = 30.0


class RestartPolicy:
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
    def is_hopeless(self) -> bool:
        return self.failures >= HOPELESS_AFTER

    @property
    def pause_s(self) -> float:
        """It never gives up, since nobody else would start it again."""
        return min(LONGEST_PAUSE_S, 2.0 * (self.failures - HOPELESS_AFTER + 1)) if self.is_hopeless else 0.0
