"""Decides who is in control and which screen is up. Doing nothing is the default."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

from bci_assist.control.desk import Desk
from bci_assist.control.distress import HOW, Distress
from bci_assist.control.pointing.steer import SteerScreen
from bci_assist.control.resting import HelpScreen, TwoSteps
from bci_assist.control.screen import HOME, SLEEP, Go, Outcome, Screen, is_gesture
from bci_assist.control.screens import make_screen
from bci_assist.control.signal_state import SignalState
from bci_assist.values.actions import Action, Alarm, MoveTo, PointerState
from bci_assist.values.geometry import Display
from bci_assist.values.intents import EyesClosed, EyesOpened, Gesture, Intent, Reading, Reliability, Shown, SignalChange
from bci_assist.values.scene import Scene
from bci_assist.values.standing import Standing

# A choice can fall just before the blink that was to confirm it, which must not act on the next screen.
CHOICE_ECHO_S = 0.7
# A screen that goes without warning may still be answered, and that gesture must not click.
UNAWARE_S = 1.5
# Eyes that stay shut for this long past the threshold of rest may be shut against the flicker.
SHUT_PAST_REST_S = 9.0
SIMULATED = "Simulated signal"
_RESTING = Scene()
_CAN_END_FALLBACK = "Scanning is on. To steer again, choose Use looks again in the menu."


class Controller:
    def __init__(self, desk: Desk, keyboard: Callable[[], Screen], asleep: bool = False, now: float = 0.0) -> None:
        self.desk = desk
        self.signal = SignalState()
        self.refusal = ""  # why the flicker gate has refused a scene
        self.asleep = False  # a call for help leaves it as it was
        self.standing = Standing()
        self._distress = Distress()
        self._jolted = False
        self._keyboard = keyboard
        self._now = now
        self._hand_until, self._heeds_from = -math.inf, now + UNAWARE_S if now else -math.inf
        self._interrupted = False
        self._slept_before_calibration = False
        self._dressed: tuple[Scene, tuple[str, bool, str, bool, bool], Scene] | None = None
        self.screen_name, self.screen = "pointer", Screen(desk)
        self.go("sleep" if asleep else "pointer")

    def use_display(self, display: Display) -> None:
        self.desk.steering.display = display
        self.desk.follow_pointer()
        self.refusal = ""  # the gate judges afresh
        self.screen.enter(self._now)

    def take_signal_from(self, before: "Controller") -> None:
        """Carries on with the signal that another controller had, and with the fallback that it led to."""
        self.signal = before.signal
        if before.desk.fallback.is_on and not before.refusal and self.desk.rules.blinks:
            self.desk.use_fallback(True, self._now)
            self.desk.fallback = before.desk.fallback
            self.go(self.screen_name)

    @property
    def is_calling(self) -> bool:
        return self.screen_name == "help"

    @property
    def alert(self) -> str:
        """Why eye control is calling a carer by itself. It is empty if it is not."""
        return self.screen.alert if isinstance(self.screen, HelpScreen) else ""

    @property
    def returns_to_sleep(self) -> bool:
        """Whether sleep must follow what is on the screen, because the person has not asked for the flicker."""
        began_asleep = self.screen_name == "calibration" and self._slept_before_calibration
        return self.asleep or self.desk.paused_by_eyes or began_asleep

    def go(self, name: str, screen: Screen | None = None, *, invited: bool = False) -> list[Action]:
        desk, was_calling = self.desk, self.is_calling
        if desk.paused_by_eyes and name not in ("calibration", "help"):
            name, screen = "sleep", None
        actions = self.screen.leave()
        echo = CHOICE_ECHO_S if self.screen.offers_choices and not desk.scanning else 0.0
        if not self.screen.gives_input and (screen is None or screen.gives_input):
            echo = UNAWARE_S
        self._heeds_from = max(self._heeds_from, self._now + echo) if self._now else self._heeds_from
        if name != "pointer":
            actions += desk.clicks.let_go(None)
        if name == "calibration" and self.screen_name != name:
            self._slept_before_calibration, self.refusal = self.asleep, ""
            desk.use_fallback(False, self._now)
        self.asleep = self.returns_to_sleep if name == "help" else name == "sleep"
        desk.paused_by_eyes &= name == "calibration"
        if was_calling != (name == "help"):
            actions.append(Alarm(on=not was_calling))
        desk.follow_pointer()
        desk.active_at, self._interrupted = self._now, False
        self.screen_name, self.screen = name, screen or self._make(name)
        if isinstance(self.screen, HelpScreen):
            self.screen.afterwards = SLEEP if self.asleep else HOME
        self.screen.enter(self._now, invited)
        return actions

    def sleep(self, unwakeable_s: float = 0.0) -> list[Action]:
        """A call for help goes on: it has no flicker and gives no input."""
        self.desk.wakes_from = max(self.desk.wakes_from, self._now + unwakeable_s)
        if isinstance(self.screen, HelpScreen):
            self.asleep, self.screen.afterwards = True, SLEEP
            return []
        return self.go("sleep")

    def wake(self) -> list[Action]:
        self.desk.wakes_from = self._now
        return self.point_by_looks() if isinstance(self.screen, TwoSteps) else []

    def point_by_looks(self, *, invited: bool = False) -> list[Action]:
        """Goes to the pointer screen on someone's request, which also ends a fallback to scanning if it can."""
        if not self.signal.look_problem(self._now):
            self.refusal = ""
            self.desk.use_fallback(False, self._now)
        return self.go("pointer", invited=invited)

    def raise_alert(self, cause: str) -> list[Action]:
        """Calls a carer on behalf of a person who cannot."""
        return self.go("help", HelpScreen(self.desk, cause))

    def end_call(self) -> list[Action]:
        return self._carry_out([self.screen.afterwards]) if isinstance(self.screen, HelpScreen) else []

    def refuse_flicker(self, reason: str) -> list[Action]:
        """The flicker gate has refused the scene. Nothing flickers from now on, and scanning takes over if it can."""
        self.refusal = reason
        leaving = self._go_home() if self.screen_name == "calibration" else []
        return leaving + self._follow_look_problem()

    def _go_home(self) -> list[Action]:
        return self.go("sleep" if self.returns_to_sleep else "pointer")

    def _make(self, name: str) -> Screen:
        return self._keyboard() if name == "keyboard" else make_screen(name, self.desk)

    def note_silence(self, reason: str) -> list[Action]:
        """No samples are coming. The next step ends the silence."""
        self.signal.silence = reason
        self._heeds_from, self._interrupted = self._now, True
        return self.desk.clicks.let_go(None)

    def note_absence(self) -> None:
        """The computer was suspended or held up. The break in the signal must not pass for a gesture."""
        self._jolted = True

    def note_shown(self, shown: Shown) -> None:
        self.screen.notice(shown)

    def note_pointer(self, pointer: PointerState) -> list[Action]:
        """Needs no signal, so that a carer's hand ends a call for help even when the amplifier is off."""
        if pointer.by_hand or pointer.position != self.desk.pointer:
            self.desk.steering.place(pointer.position)
        if not pointer.by_hand:
            self.desk.steering.come_into_sight()
            return []
        self._hand_until = self._now + self.desk.rules.carer_pause_s
        self.desk.active_at = self._now
        self.desk.hand_uses += 1
        if self.refusal and not self.desk.fallback.is_on:
            self.use_display(self.desk.steering.display)  # the hand may have moved it to a faster monitor
        return [*self.desk.clicks.let_go(None), *self.end_call()]

    @property
    def no_signal(self) -> str | None:
        """Why there is no usable signal, as a clause. It is None if there is one."""
        return self.signal.warning(self._now, blinks_suffice=self.desk.fallback.is_on)

    @property
    def look_problem(self) -> str:
        """Why the profile's flicker is off, in sentences with the remedy. It is empty if nothing is wrong."""
        if self.refusal:
            return f"The flicker is off. {self.refusal}"
        # A calibration goes on: it is there to measure the signal, however poor that is.
        uses_looks = self.desk.rules.frequencies and self.screen_name != "calibration"
        return self.signal.look_problem(self._now) if uses_looks else ""

    @property
    def look_notice(self) -> str:
        """What the person and the carer are told while the flicker is off."""
        if not self.desk.fallback.is_on:
            return self.look_problem
        return f"{self.look_problem} Scanning is on meanwhile." if self.look_problem else _CAN_END_FALLBACK

    @property
    def loss(self) -> str:
        """Why the person can neither click nor call for help, in a sentence. It is empty if they can."""
        if silence := self.signal.silence:
            return f"There is no signal: {silence}."
        if self.desk.rules.blinks:
            return f"The blink channel is {self.signal.blink_fault}." if self.signal.blink_fault else ""
        if self.asleep:
            return ""  # with no blink channel, sleep is a carer's doing
        return f"There is no signal: {self.no_signal}." if self.no_signal else self.look_problem

    @property
    def is_dark(self) -> bool:
        """Whether the flicker is off for a cause that can go away by itself."""
        return bool(self.no_signal or self.alert or self._is_shut_out)

    def step(self, now: float, intents: Iterable[Intent], pointer: PointerState) -> list[Action]:
        desk, self.signal.silence = self.desk, None
        actions = self.note_pointer(pointer)
        if pointer.by_hand:
            self._hand_until = now + desk.rules.carer_pause_s
        if self._jolted:
            self._jolted, self._heeds_from, self._interrupted = False, now + UNAWARE_S, True
            desk.steering.place(desk.pointer)
        if self._is_shut_out:
            actions += desk.cancel_drag()
        for intent in intents:
            self._advance(intent.t)
            actions += self._carry_out(self._handle(intent))
        self._advance(now)
        actions += self._follow_look_problem()
        if not desk.clicks.dragging_from:
            desk.context.follow(now, desk.survey, desk.pointer, desk.steering.at_rest)
        if self.no_signal or self.signal.blink_fault:
            actions += desk.clicks.let_go(None)  # nobody could drop it
        if not self._blocked:
            actions += self._carry_out(self.screen.advance(now))
        if desk.rules.tones and (not self._blocked or self._is_shut_out):
            actions += desk.eyes.tones(now)
        actions += self._do_without_blinks(now)
        if self._is_idle or self._eyes_stay_shut:
            actions += [*desk.cancel_drag(), *self.go("sleep")]
        if desk.pointer != pointer.position:
            actions.append(MoveTo(desk.pointer))
        return actions

    @property
    def _blocked(self) -> bool:
        return (self._is_faulty and not self._rests_on_blinks) or self._yields_to_hand or self._is_shut_out

    @property
    def _is_faulty(self) -> bool:
        """Whether what the current way of choosing reads is useless."""
        if self.desk.fallback.is_on:
            return self.signal.blink_fault is not None
        return self.signal.fault is not None or bool(self.look_problem)

    @property
    def _is_shut_out(self) -> bool:
        return self.standing.shut_out and not self.is_calling

    @property
    def _yields_to_hand(self) -> bool:
        return self._now < self._hand_until and self.screen.gives_input

    @property
    def _rests_on_blinks(self) -> bool:
        """Waking and calling for help need no SSVEP, so they outlast those electrodes."""
        return isinstance(self.screen, TwoSteps) and self.blinks_work

    @property
    def blinks_work(self) -> bool:
        return self.desk.rules.blinks and not self.signal.blink_fault and not self.signal.silence

    def _follow_look_problem(self) -> list[Action]:
        """Begins the fallback to scanning when looks fail, and ends it after a short failure."""
        desk, fallback, now = self.desk, self.desk.fallback, self._now
        if fallback.is_on:
            fallback.can_end = not self.signal.look_problem(now)
            if self.look_problem or desk.eyes.closed or not fallback.may_end_unasked(now, desk.active_at):
                return []
        elif not (self.look_problem and self.blinks_work):
            return []
        desk.use_fallback(not fallback.is_on, now)
        if isinstance(self.screen, TwoSteps):
            return []
        actions = [*desk.cancel_drag(), *(self.go("keyboard") if self.screen_name == "keyboard" else self._go_home())]
        self._heeds_from = now + UNAWARE_S
        return actions

    def _do_without_blinks(self, now: float) -> list[Action]:
        """Every other screen is left by a gesture."""
        stranded = not isinstance(self.screen, SteerScreen | TwoSteps) and not self.desk.scanning
        if stranded and self.signal.are_blinks_lost(now):
            return self.go("sleep") if self.returns_to_sleep else self.go("pointer", SteerScreen(self.desk))
        return []

    @property
    def _is_idle(self) -> bool:
        """Never without a blink channel, since the person could not wake it."""
        if isinstance(self.screen, TwoSteps) or not self.blinks_work:
            return False
        return 0 < self.desk.rules.idle_s < self._now - self.desk.active_at

    @property
    def _eyes_stay_shut(self) -> bool:
        """A calibration asks for closed eyes, and so has a pause of its own."""
        if isinstance(self.screen, TwoSteps) or self.screen_name == "calibration" or self.desk.scanning:
            return False
        return self.desk.eyes.closed_for(self._now) > self.desk.rules.gestures.rest + SHUT_PAST_REST_S

    def _advance(self, t: float) -> None:
        steering = self.desk.steering
        if self._blocked:
            self._heeds_from, self._interrupted = t, True
            steering.place(steering.position)
        elif self._interrupted:
            self._interrupted = False
            self.screen.enter(t)
        steering.advance(t, frozen=self._blocked or self.desk.eyes.closed or not self.screen.steers)
        self._now = max(self._now, t)

    def _handle(self, intent: Intent) -> list[Outcome]:
        if isinstance(intent, SignalChange | Reliability):
            self.signal.notice(intent)
            return []
        if isinstance(intent, Reading):
            self.desk.steering.notice(intent)
            if not self.screen.steers:
                self.desk.steering.forgo_return()
        elif isinstance(intent, EyesClosed | EyesOpened):
            self.desk.eyes.notice(intent)
            if self._is_shut_out and isinstance(intent, EyesOpened):
                if self.blinks_work and self._distress.is_called_by(intent):
                    return [Go("help")]
                return self.screen.notice(replace(intent, gesture=None))
            if self._is_faulty and self.blinks_work and self._blocked and is_gesture(intent, Gesture.LONG_CLOSURE):
                return [*self.go("sleep"), *self.screen.notice(intent)]
            # A gesture counts only if the person was in control for the whole of it.
            if isinstance(intent, EyesOpened) and intent.onset < self._heeds_from:
                intent = replace(intent, gesture=None)
            if isinstance(intent, EyesOpened) and intent.gesture in (Gesture.HOLD, Gesture.LONG_CLOSURE):
                self.desk.active_at = intent.t
        return self.screen.notice(intent)

    def _carry_out(self, outcomes: Iterable[Outcome]) -> list[Action]:
        actions: list[Action] = []
        for outcome in outcomes:
            if not isinstance(outcome, Go):
                actions.append(outcome)
            elif outcome.by_looks:
                actions += self.point_by_looks(invited=True)
            else:
                actions += self.go(outcome.screen, invited=True)
        return actions

    def scene(self, t: float = 0.0) -> Scene:
        """`t` is the display's time, if that is known to be ahead of the signal's."""
        desk = self.desk
        if (plain := self._scene_without_control()) is None:
            plain = self.screen.scene(max(t, self._now))
            notice, warning, hint = self._words(plain)
            if plain.flickers and desk.eyes.resting(self._now) and self.screen_name != "calibration":
                plain = _RESTING  # closed lids pass flicker, and spread it over the whole field of view
        else:
            notice, warning, hint = plain.notice, plain.warning, ""
        if desk.rules.simulated:
            hint = f"{SIMULATED}. {hint}" if hint else SIMULATED
        monitor = desk.display.monitor  # only now: a screen follows the pointer as it makes its scene
        at_left = desk.pointer.x > monitor.rect.centre.x + monitor.rect.width // 20
        words = (notice, warning, hint, at_left, desk.leds)
        # The very same object while nothing changes, so that nobody need compare a keyboard's worth of keys.
        if not self._dressed or self._dressed[0] is not plain or self._dressed[1] != words:
            dressed = replace(
                plain, notice=notice, warning=warning, hint=hint, hint_at_left=at_left, monitor=monitor, leds=desk.leds
            )
            self._dressed = plain, words, dressed
        return self._dressed[2]

    def _scene_without_control(self) -> Scene | None:
        """Returns the notice that takes the screen's place while the person cannot use it."""
        if (reason := self.no_signal) and not self.is_calling and not self._rests_on_blinks:
            notice = f"No signal: {reason}. Check the electrodes and the amplifier."
            return Scene(notice=f"Asleep. {notice}" if self.asleep else notice, warning=not self.asleep)
        if self._is_shut_out:
            return Scene(notice=self.standing.notice and f"{self.standing.notice} {HOW}", warning=True)
        if self.look_problem and not self.desk.fallback.is_on and not isinstance(self.screen, TwoSteps):
            return Scene(notice=self.look_problem, warning=True)
        return None

    def _words(self, plain: Scene) -> tuple[str, bool, str]:
        """Returns the notice, whether it is a warning, and the hint."""
        desk, is_resting_screen = self.desk, isinstance(self.screen, TwoSteps)
        if self.alert:
            return plain.notice, True, ""
        if self.signal.are_blinks_lost(self._now):
            return "Clicking is off. Check the electrodes by the eyes.", not self.asleep, ""
        hint = "" if self.screen.next_hold == "nothing" or not desk.rules.blinks else f"Hold: {self.screen.next_hold}"
        in_use = "The mouse is in use" if self._yields_to_hand and not self.asleep else ""
        news = desk.news[0] if self._now < desk.news[1] and not is_resting_screen else ""
        notice = in_use or news or ("" if self.asleep else self.standing.notice) or plain.notice
        if not notice and self.screen_name == "pointer" and not plain.targets and self.look_notice:
            return self.look_notice, bool(self.look_problem), hint
        return notice, plain.warning, hint
