"""The controller turns intents into actions, and decides which screen is up. Doing nothing is the default."""

from collections.abc import Callable, Iterable

from bci_assist.control.closures import DistressSignal
from bci_assist.control.context import ControlContext
from bci_assist.control.input_gate import UNAWARE_S, InputGate, InputState
from bci_assist.control.pointing.steer_screens import SteerScreen
from bci_assist.control.presenter import Presenter
from bci_assist.control.screens.base import GoTo, Outcome, Screen, is_gesture
from bci_assist.control.screens.factory import make_screen
from bci_assist.control.screens.sleep_and_help import TwoStepScreen
from bci_assist.values.actions import Action, Alarm, MoveTo, PointerState
from bci_assist.values.geometry import Display
from bci_assist.values.intents import (
    EyesClosed,
    EyesOpened,
    Gesture,
    HighlightShown,
    Intent,
    Reliability,
    SignalChange,
    SsvepEstimate,
)
from bci_assist.values.options import ScreenName
from bci_assist.values.scene import Scene

# Eyes that stay shut for this long past the threshold of rest may be shut against the flicker.
CLOSED_PAST_REST_S = 9.0


class Controller:
    """Passes each intent through the input gate to the current screen, and changes screens.

    It has no clock: time moves only with the signal, in `step`. Methods return the actions for the desktop.
    """

    def __init__(self, context: ControlContext, keyboard: Callable[[], Screen], asleep: bool = False) -> None:
        """`keyboard` makes the keyboard screen, which needs files that control may not read."""
        self.context, self.state, self.health = context, context.state, context.health
        self.screen = Screen(context)
        self._keyboard = keyboard
        self._gate, self._presenter, self._distress = InputGate(), Presenter(context), DistressSignal()
        self._ignore_gestures_for(UNAWARE_S)
        self.go(ScreenName.SLEEP if asleep else ScreenName.POINTER)

    @property
    def screen_name(self) -> ScreenName:
        return self.state.screen

    @property
    def asleep(self) -> bool:
        return self.state.sleep.asleep

    @property
    def is_calling(self) -> bool:
        return self.state.screen == ScreenName.HELP

    def scene(self, t: float = 0.0) -> Scene:
        """Returns what to show. `t` is the display's time, if that is known to be ahead of the signal's."""
        return self._presenter.scene(self.screen, max(t, self.state.now), self._gate.state)

    # Changing screens

    def go(
        self, name: ScreenName, screen: Screen | None = None, *, invited: bool = False, alert: str = ""
    ) -> list[Action]:
        """Brings up a screen. `invited`: the person chose it. `alert`: why a carer is called on their behalf."""
        context, was_calling = self.context, self.is_calling
        if not self.state.sleep.allows(name):
            name, screen = ScreenName.SLEEP, None
        actions = self.screen.leave()
        if not self.screen.gives_input and (screen is None or screen.gives_input):
            self._ignore_gestures_for(UNAWARE_S)
        else:
            self._ignore_gestures_for(context.access.echo_s if self.screen.offers_choices else 0.0)
        if name != ScreenName.POINTER:
            actions += context.clicks.end_drag(None)
        if name == ScreenName.CALIBRATION and self.state.screen != name:
            self._try_looks_again()
        self.state.note_screen(name, alert)
        if was_calling != self.is_calling:
            actions.append(Alarm(on=self.is_calling))
        context.follow_pointer()
        self.screen = screen or (self._keyboard() if name == ScreenName.KEYBOARD else make_screen(name, context))
        self.screen.enter(self.state.now, invited)
        self._update_gate(self.state.now)
        return actions

    def sleep(self, unwakeable_s: float = 0.0) -> list[Action]:
        """Goes to sleep. A call for help goes on, since it has no flicker and gives no input."""
        self.state.sleep.fall_asleep(self.state.now + unwakeable_s)
        return [] if self.is_calling else self.go(ScreenName.SLEEP)

    def wake(self) -> list[Action]:
        """Wakes at a carer's request, which also ends a call for help."""
        self.state.sleep.allow_waking(self.state.now)
        return self.point_by_looks() if isinstance(self.screen, TwoStepScreen) else []

    def point_by_looks(self, *, invited: bool = False) -> list[Action]:
        """Goes to the pointer screen on someone's request, which also ends a fallback to scanning if it can."""
        if not self.health.ssvep_problem:
            self._try_looks_again()
        return self.go(ScreenName.POINTER, invited=invited)

    def end_call(self) -> list[Action]:
        return self._go_home(invited=True) if self.is_calling else []

    def _go_home(self, *, invited: bool = False) -> list[Action]:
        return self.go(ScreenName.SLEEP if self.state.sleep.must_follow else ScreenName.POINTER, invited=invited)

    # Events from outside the signal

    def use_display(self, display: Display) -> None:
        self.context.use_display(display)
        self.health.note_refusal("")  # the flicker gate judges afresh
        self.screen.enter(self.state.now)

    def refuse_flicker(self, reason: str) -> list[Action]:
        """The flicker gate has refused the scene. Nothing flickers from now on, and scanning takes over if it can."""
        self.health.note_refusal(reason)
        leaving = self._go_home() if self.state.screen == ScreenName.CALIBRATION else []
        return leaving + self._follow_look_problem()

    def note_silence(self, reason: str) -> list[Action]:
        """No samples are coming. The next step ends the silence."""
        self.state.signal.note_silence(reason)
        self._update_gate(self.state.now)
        return self.context.clicks.end_drag(None)

    def note_suspend(self) -> None:
        """The computer was suspended, or the loop was stalled."""
        self._gate.note_suspend()

    def note_shown(self, shown: HighlightShown) -> None:
        self.screen.handle(shown)

    def note_pointer(self, pointer: PointerState, now: float = 0.0) -> list[Action]:
        """Follows the real pointer. It needs no signal, so a hand ends a call even when the amplifier is off."""
        context = self.context
        if pointer.by_hand or pointer.position != context.pointer:
            context.steering.place(pointer.position)
        if not pointer.by_hand:
            context.steering.keep_on_screen()
            return []
        self._gate.yield_to_hand_until(max(now, self.state.now) + context.rules.carer_pause_s)
        self.state.activity.note(self.state.now, by_hand=True)
        if self.health.refusal and not self.state.fallback.is_on:
            self.use_display(context.steering.display)  # the hand may have moved it to a faster monitor
        return [*context.clicks.end_drag(None), *self.end_call()]

    # The signal

    def step(self, now: float, intents: Iterable[Intent], pointer: PointerState) -> list[Action]:
        """Takes the intents up to the signal's time `now`, and the real pointer's state."""
        context = self.context
        self.state.signal.note_silence(None)
        self._gate.note_samples(now)
        actions = self.note_pointer(pointer, now)
        if context.session_state.input_blocked and not self.is_calling:
            actions += context.cancel_drag()
        for intent in intents:
            self._advance(intent.t)
            actions += self._execute(self._handle(intent))
        self._advance(now)
        actions += self._follow_look_problem()
        if not context.clicks.dragging_from:
            context.hover.follow(now, context.ui_snapshot, context.pointer, context.steering.at_rest)
        if self.health.no_signal or self.state.signal.blink_fault:
            actions += context.clicks.end_drag(None)  # the person could not end the drag
        if self._gate.is_open:
            actions += self._execute(self.screen.advance(now))
        if context.rules.tones and self._gate.state in (InputState.OPEN, InputState.BLOCKED):
            actions += context.eyes.tones(now)
        actions += self._steer_if_blinks_lost()
        if self._is_idle or self._eyes_stay_shut:
            actions += [*context.cancel_drag(), *self.go(ScreenName.SLEEP)]
        if context.pointer != pointer.position:
            actions.append(MoveTo(context.pointer))
        return actions

    def _advance(self, t: float) -> None:
        steering, has_opened = self.context.steering, self._update_gate(t)
        if has_opened or not self._gate.is_open:
            steering.place(steering.position)
        if has_opened:
            self.screen.enter(t)
        steering.advance(t, frozen=not self._gate.is_open or self.context.eyes.closed or not self.screen.steers)
        self.state.note_time(t)

    def _update_gate(self, t: float) -> bool:
        # Waking and calling for help need no SSVEP, so they work even if those electrodes fail.
        needs_only_blinks = isinstance(self.screen, TwoStepScreen) and self.health.blinks_work
        return self._gate.update(
            t,
            input_blocked=self.context.session_state.input_blocked and not self.is_calling,
            faulty=bool(self.state.signal.silence) or (self.health.is_faulty and not needs_only_blinks),
            yields_to_hand=self.screen.gives_input,
        )

    def _ignore_gestures_for(self, seconds: float) -> None:
        if self.state.now:  # before the first sample, nothing can be left over
            self._gate.ignore_gestures_until(self.state.now + seconds)

    def _handle(self, intent: Intent) -> list[Outcome]:
        if isinstance(intent, SignalChange | Reliability):
            self.state.signal.handle(intent)
            return []
        if isinstance(intent, SsvepEstimate):
            self.context.steering.handle(intent)
            if not self.screen.steers:
                self.context.steering.cancel_return()
        elif isinstance(intent, EyesClosed | EyesOpened):
            self.context.eyes.handle(intent)
        if isinstance(intent, EyesOpened) and self.health.blinks_work:
            # A closed gate still leaves these two ways to call for help.
            if self._gate.state is InputState.BLOCKED and self._distress.is_called_by(intent):
                return [GoTo(ScreenName.HELP)]
            if self._gate.state is InputState.NO_SIGNAL and intent.gesture is Gesture.LONG_CLOSURE:
                return [*self.go(ScreenName.SLEEP), *self.screen.handle(intent)]
        if (admitted := self._gate.admit(intent)) is None:
            return []
        if is_gesture(admitted, Gesture.HOLD) or is_gesture(admitted, Gesture.LONG_CLOSURE):
            self.state.activity.note(admitted.t)
        return self.screen.handle(admitted)

    def _execute(self, outcomes: Iterable[Outcome]) -> list[Action]:
        actions: list[Action] = []
        for outcome in outcomes:
            if not isinstance(outcome, GoTo):
                actions.append(outcome)
            elif outcome.by_looks:
                actions += self.point_by_looks(invited=True)
            else:
                actions += self.go(outcome.screen, invited=True)
        return actions

    # Faults and rest

    def _try_looks_again(self) -> None:
        self.health.note_refusal("")
        self.context.use_fallback(False)

    def _follow_look_problem(self) -> list[Action]:
        """Begins the fallback to scanning when looks fail, and ends it after a short failure."""
        context, state, problem = self.context, self.state, self.health.look_problem
        if state.fallback.is_on:
            if problem or context.eyes.closed or not state.fallback.may_end_unasked(state.now, state.activity):
                return []
        elif not (problem and self.health.blinks_work):
            return []
        context.use_fallback(not state.fallback.is_on)
        if isinstance(self.screen, TwoStepScreen):
            return []
        self._ignore_gestures_for(UNAWARE_S)
        is_typing = state.screen == ScreenName.KEYBOARD
        return [*context.cancel_drag(), *(self.go(ScreenName.KEYBOARD) if is_typing else self._go_home())]

    def _steer_if_blinks_lost(self) -> list[Action]:
        """Goes to steering when the blink channel is lost, since every other screen is left by a gesture."""
        needs_blinks = self.context.access.steers and not isinstance(self.screen, SteerScreen | TwoStepScreen)
        if not (needs_blinks and self.health.are_blinks_lost):
            return []
        if self.state.sleep.must_follow:
            return self._go_home()
        return self.go(ScreenName.POINTER, SteerScreen(self.context))

    @property
    def _is_idle(self) -> bool:
        """Whether nothing has been done for long enough to sleep. It never is if blinks could not wake it."""
        if isinstance(self.screen, TwoStepScreen) or not self.health.blinks_work:
            return False
        return 0 < self.context.rules.idle_s < self.state.now - self.state.activity.last_at

    @property
    def _eyes_stay_shut(self) -> bool:
        """Whether the eyes may be shut against the flicker. A calibration has a pause of its own for that."""
        if isinstance(self.screen, TwoStepScreen) or self.state.screen == ScreenName.CALIBRATION:
            return False
        shut_s = self.context.eyes.closed_for(self.state.now) - self.context.rules.gestures.rest
        return bool(self.context.access.stimuli) and shut_s > CLOSED_PAST_REST_S
