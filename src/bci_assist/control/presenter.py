"""Adds the notice and the hint to a screen's scene, or replaces it while the person cannot use it."""

from dataclasses import replace

from bci_assist.control.closures import DISTRESS_HINT
from bci_assist.control.context import ControlContext
from bci_assist.control.input_gate import InputState
from bci_assist.control.screens.base import Screen
from bci_assist.control.screens.sleep_and_help import TwoStepScreen
from bci_assist.values.options import ScreenName
from bci_assist.values.scene import Scene

SIMULATED = "Simulated signal"
_EMPTY = Scene()


class Presenter:
    """Makes the final scene, which is the one that control returns."""

    def __init__(self, context: ControlContext) -> None:
        self._context = context
        self._last: tuple[Scene, object, Scene] | None = None  # the screen's scene, what was added, and the result

    def scene(self, screen: Screen, t: float, input_state: InputState) -> Scene:
        context, state = self._context, self._context.state
        if (base := self._replacement(screen)) is None:
            base = screen.scene(t)
            notice, warning, hint = self._messages(screen, base, input_state)
            if base.flickers and context.eyes.resting(state.now) and state.screen != ScreenName.CALIBRATION:
                base = _EMPTY  # closed lids pass flicker, and spread it over the whole field of view
        else:
            notice, warning, hint = base.notice, base.warning, ""
        if context.rules.simulated:
            hint = f"{SIMULATED}. {hint}" if hint else SIMULATED
        monitor = context.display.monitor  # only now: a screen follows the pointer as it makes its scene
        at_left = context.pointer.x > monitor.rect.centre.x + monitor.rect.width // 20
        added = (notice, warning, hint, at_left, context.leds)
        # The same object is returned while nothing changes, so that callers need not compare every key.
        if not self._last or self._last[0] is not base or self._last[1] != added:
            with_text = replace(base, notice=notice, warning=warning, hint=hint, hint_at_left=at_left)
            self._last = base, added, replace(with_text, monitor=monitor, leds=context.leds)
        return self._last[2]

    def _replacement(self, screen: Screen) -> Scene | None:
        """Returns the notice that takes the screen's place while the person cannot use it."""
        state, health, session_state = self._context.state, self._context.health, self._context.session_state
        if state.screen == ScreenName.HELP:
            return None
        needs_looks = not isinstance(screen, TwoStepScreen)
        if (reason := health.no_signal) and (needs_looks or not health.blinks_work):
            notice, asleep = f"No signal: {reason}. Check the electrodes and the amplifier.", state.sleep.asleep
            return Scene(notice=f"Asleep. {notice}" if asleep else notice, warning=not asleep)
        if session_state.input_blocked:
            return Scene(notice=session_state.notice and f"{session_state.notice} {DISTRESS_HINT}", warning=True)
        if needs_looks and health.look_problem and not state.fallback.is_on:
            return Scene(notice=health.look_problem, warning=True)
        return None

    def _messages(self, screen: Screen, base: Scene, input_state: InputState) -> tuple[str, bool, str]:
        """Returns the notice, whether it is a warning, and the hint."""
        context, state, health = self._context, self._context.state, self._context.health
        asleep = state.sleep.asleep
        if state.alert:
            return base.notice, True, ""
        if health.are_blinks_lost:
            return "Clicking is off. Check the electrodes by the eyes.", not asleep, ""
        hint = "" if screen.next_hold == "nothing" or not context.rules.blinks else f"Hold: {screen.next_hold}"
        in_use = "The mouse is in use" if input_state is InputState.HAND_ON_MOUSE and not asleep else ""
        news = "" if isinstance(screen, TwoStepScreen) else state.led_frame.news(state.now)
        notice = in_use or news or ("" if asleep else context.session_state.notice) or base.notice
        if not notice and state.screen == ScreenName.POINTER and not base.targets and health.look_notice:
            return health.look_notice, bool(health.look_problem), hint
        return notice, base.warning, hint
