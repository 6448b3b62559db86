"""Raises the alert that calls a carer when the person has lost their own way of calling."""

import math
from enum import Enum, auto

from bci_assist.control.controller import Controller
from bci_assist.control.state import EXPECTED_BACK_S
from bci_assist.values.actions import Action
from bci_assist.values.options import ScreenName

# A failing electrode comes and goes, so a loss is over only after this much good signal in a row.
RECOVERED_S = 3.0
# A signal that ends this soon after a carer has put eye control to sleep was ended by that carer.
ON_PURPOSE_WITHIN_S = 120.0
_NO_CONTACT = "The electrodes by the eyes have lost contact."


class Contact(Enum):
    """Which of the electrodes in use touch the skin."""

    GOOD = auto()
    NONE_BY_THE_EYES = auto()
    NONE = auto()


class LossMonitor:
    """Times each loss of control, raises and ends the alert, and puts eye control to sleep after a long loss.

    It is told how much time has passed, since the signal's own clock stops with the signal. It outlives the controller,
    which is rebuilt when the profile or the amplifier changes.
    """

    def __init__(self) -> None:
        self.is_armed = False  # there has been a signal, and no carer knows of its loss
        self.headset_off = False  # a carer has said so
        self._is_dismissed = self._was_calling = self._headset_has_gone = False
        self._lost_s = self._good_s = self._signal_s = self._unusable_s = 0.0
        self._since_carers_sleep_s = math.inf
        self._hand_uses = 0

    def note_carers_sleep(self, headset_off: bool = False) -> None:
        self._since_carers_sleep_s = 0.0
        if headset_off:
            self.headset_off, self._headset_has_gone = True, False

    def note_suspend(self, controller: Controller, seconds: float) -> list[Action]:
        """Goes to sleep after a long suspend: whoever suspended the computer has finished with the headset."""
        if seconds < EXPECTED_BACK_S:
            return []
        self._dismiss()
        return _sleep_if_wakeable(controller)

    def resume(self, armed: bool, headset_off: bool, alerting: bool) -> None:
        """Restores the state of a daemon that has crashed."""
        self.is_armed, self.headset_off, self._lost_s = armed, headset_off, math.inf if alerting else 0.0

    def update(self, controller: Controller, seconds: float, after_s: float, contact: Contact) -> list[Action]:
        """Advances by `seconds`. The alert starts after a loss of `after_s`, or never if that is 0."""
        health = controller.health
        cause = health.loss or (_NO_CONTACT if contact is not Contact.GOOD and health.blinks_work else "")
        has_signal = not controller.state.signal.silence and contact is not Contact.NONE
        self._count(seconds, bool(cause), has_signal)
        self._follow_carer(controller, bool(cause), has_signal)
        actions = self._sleep_if_long_unusable(controller, seconds)
        is_due = self.is_armed and not self.headset_off and 0 < after_s <= self._lost_s
        if is_due and cause and not controller.is_calling:
            actions += controller.go(ScreenName.HELP, alert=cause)
        elif controller.state.alert and not is_due:
            actions += controller.end_call()
        self._was_calling = controller.is_calling
        return actions

    def _count(self, seconds: float, is_lost: bool, has_signal: bool) -> None:
        self._since_carers_sleep_s += seconds
        self._signal_s = self._signal_s + seconds if has_signal else 0.0
        self._good_s = 0.0 if is_lost or not has_signal else self._good_s + seconds
        self._lost_s += seconds * is_lost
        self._headset_has_gone |= not has_signal
        if self._good_s >= RECOVERED_S:
            self._lost_s, self._is_dismissed = 0.0, False
            self.headset_off &= not self._headset_has_gone
        self.is_armed |= self._signal_s >= RECOVERED_S and not self._is_dismissed

    def _follow_carer(self, controller: Controller, is_lost: bool, has_signal: bool) -> None:
        self.headset_off &= controller.asleep
        answered = self._was_calling and not controller.is_calling
        taken_off = not has_signal and controller.asleep and self._since_carers_sleep_s < ON_PURPOSE_WITHIN_S
        if (answered and (is_lost or self._lost_s > 0)) or taken_off:
            self._dismiss()
        elif controller.state.activity.hand_uses > self._hand_uses:
            self._lost_s = 0.0  # someone is at the computer, but may leave without having noticed
        self._hand_uses = controller.state.activity.hand_uses

    def _dismiss(self) -> None:
        self.is_armed, self._is_dismissed = False, True
        self._lost_s = self._good_s = 0.0

    def _sleep_if_long_unusable(self, controller: Controller, seconds: float) -> list[Action]:
        """Sleeps after a long loss, but not before the first signal: the amplifier may be about to come on."""
        causes = controller.health.no_signal, controller.state.alert, controller.context.session_state.input_blocked
        is_unusable = any(causes) and (self.is_armed or self._is_dismissed)
        before, self._unusable_s = self._unusable_s, self._unusable_s + seconds if is_unusable else 0.0
        return _sleep_if_wakeable(controller) if before < EXPECTED_BACK_S <= self._unusable_s else []


def _sleep_if_wakeable(controller: Controller) -> list[Action]:
    """Sleeps only if blinks can wake it again and there is flicker to stop."""
    rules = controller.context.rules
    return controller.sleep() if rules.blinks and rules.stimuli and not controller.asleep else []
