"""When scanning takes over from the flicker, and when the flicker may come back without being asked for."""

import math
from dataclasses import dataclass

# After this long without flicker nobody expects it back, so it waits to be asked for.
EXPECTED_BACK_S = 120.0


@dataclass
class ScanningFallback:
    """The state of the scanning that stands in while looks cannot be used, or while the flicker is unsafe."""

    is_on: bool = False
    can_end: bool = False  # looks would work again, so the menu offers them
    _began: float = -math.inf
    _trouble_began: float = -math.inf
    _ended: float = -math.inf

    def begin(self, now: float) -> None:
        # Trouble that comes and goes counts as one, so that the flicker does not come and go with it for ever.
        if now - self._ended > EXPECTED_BACK_S:
            self._trouble_began = now
        self.is_on, self.can_end, self._began = True, False, now

    def end(self, now: float) -> None:
        self.is_on, self.can_end, self._ended = False, False, now

    def may_end_unasked(self, now: float, active_at: float) -> bool:
        """Whether the trouble was short, and the person, last active at `active_at`, has not begun to scan."""
        return now - self._trouble_began < EXPECTED_BACK_S and active_at <= self._began
