"""Works out which inputs the signal's state leaves usable, and what to tell the person about the others."""

from bci_assist.control.rules import ControlRules
from bci_assist.control.state import PersistentState
from bci_assist.values.options import ScreenName

# Input stops with the fault. The warning waits, so that a moment's dropout frightens nobody.
WARN_AFTER_S = 0.8
BLINKS_LOST_AFTER_S = 5.0
LOOKS_LOST_AFTER_S = 20.0
_CAN_END_FALLBACK = "Scanning is on. To steer again, choose Use looks again in the menu."


class InputHealth:
    """Says which of looks and blinks can be used now. A text is empty, or None, when nothing is wrong."""

    def __init__(self, rules: ControlRules, state: PersistentState) -> None:
        self._rules, self._state = rules, state
        self.refusal = ""  # why the flicker gate has refused a scene

    def note_refusal(self, reason: str) -> None:
        self.refusal = reason

    @property
    def blinks_work(self) -> bool:
        return self._rules.blinks and not self._state.signal.blink_fault and not self._state.signal.silence

    @property
    def are_blinks_lost(self) -> bool:
        """Whether the blink channel has been useless for long enough to act on."""
        return self._state.now - self._state.signal.blink_fault_since > BLINKS_LOST_AFTER_S

    @property
    def is_faulty(self) -> bool:
        """Whether what the current access method reads is useless."""
        if self._state.fallback.is_on:
            return self._state.signal.blink_fault is not None
        return self._state.signal.fault is not None or bool(self.look_problem)

    @property
    def no_signal(self) -> str | None:
        """Why there is no usable signal, as a clause, once that has lasted long enough to be told."""
        signal, scanning = self._state.signal, self._state.fallback.is_on
        fault = signal.blink_fault if scanning else signal.fault
        since = signal.blink_fault_since if scanning else signal.fault_since
        return signal.silence or (f"the signal is {fault}" if self._state.now - since >= WARN_AFTER_S else None)

    @property
    def ssvep_problem(self) -> str:
        """Why the signal does not let looks be read, in sentences with the remedy."""
        signal = self._state.signal
        if self._state.now - signal.fault_since > LOOKS_LOST_AFTER_S:
            return f"Looks cannot be read: the signal is {signal.fault}. Check the electrodes at the back of the head."
        return f"Looks cannot be trusted: {signal.doubt}. Check the electrodes." if signal.doubt else ""

    @property
    def look_problem(self) -> str:
        """Why the profile's flicker is off, in sentences with the remedy."""
        if self.refusal:
            return f"The flicker is off. {self.refusal}"
        # A calibration goes on: it is there to measure the signal, however poor that is.
        return self.ssvep_problem if self._rules.stimuli and self._state.screen != ScreenName.CALIBRATION else ""

    @property
    def can_end_fallback(self) -> bool:
        """Whether someone may ask for looks again. A refusal does not prevent that, since the gate judges afresh."""
        return self._state.fallback.is_on and not self.ssvep_problem

    @property
    def look_notice(self) -> str:
        """What the person and the carer are told while the flicker is off."""
        if not self._state.fallback.is_on:
            return self.look_problem
        return f"{self.look_problem} Scanning is on meanwhile." if self.look_problem else _CAN_END_FALLBACK

    @property
    def loss(self) -> str:
        """Why the person can neither click nor call for help, in a sentence."""
        signal = self._state.signal
        if signal.silence:
            return f"There is no signal: {signal.silence}."
        if self._rules.blinks:
            return f"The blink channel is {signal.blink_fault}." if signal.blink_fault else ""
        if self._state.sleep.asleep:
            return ""  # with no blink channel, sleep is a carer's doing
        return f"There is no signal: {self.no_signal}." if self.no_signal else self.look_problem
