"""What control knows of the signal: which parts of it work, and since when they have not."""

import math

from bci_assist.values.intents import Reliability, SignalChange

# Input stops with the fault. The warning waits, so that a moment's dropout frightens nobody.
WARN_AFTER_S = 0.8
BLINKS_LOST_AFTER_S = 5.0
LOOKS_LOST_AFTER_S = 20.0


class SignalState:
    """The faults that the decoders have reported, and whether samples are arriving at all."""

    def __init__(self) -> None:
        self.fault: str | None = None  # why the channels that the decoders chiefly read are useless
        self.blink_fault: str | None = None
        self.doubt: str | None = None  # why the SSVEP evidence cannot be trusted
        self.silence: str | None = None  # why no samples are arriving
        self._fault_since = self._blink_fault_since = math.inf

    def notice(self, change: SignalChange | Reliability) -> None:
        if isinstance(change, Reliability):
            self.doubt = change.doubt
            return
        self.fault, self.blink_fault = change.fault, change.blink_fault
        self._fault_since = min(self._fault_since, change.t) if change.fault else math.inf
        self._blink_fault_since = min(self._blink_fault_since, change.t) if change.blink_fault else math.inf

    def warning(self, now: float, blinks_suffice: bool) -> str | None:
        """Says why there is no usable signal, once that has lasted long enough to be told."""
        fault = self.blink_fault if blinks_suffice else self.fault
        since = self._blink_fault_since if blinks_suffice else self._fault_since
        return self.silence or (f"the signal is {fault}" if now - since >= WARN_AFTER_S else None)

    def are_blinks_lost(self, now: float) -> bool:
        return now - self._blink_fault_since > BLINKS_LOST_AFTER_S

    def look_problem(self, now: float) -> str:
        """Says in a sentence why looks cannot be used for the time being. It is empty if they can."""
        if now - self._fault_since > LOOKS_LOST_AFTER_S:
            return f"Looks cannot be read: the signal is {self.fault}. Check the electrodes at the back of the head."
        return f"Looks cannot be trusted: {self.doubt}. Check the electrodes." if self.doubt else ""
