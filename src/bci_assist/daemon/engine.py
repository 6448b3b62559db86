"""One person's whole flow, from a chunk to the desktop. It has no clock, so it runs as well on a virtual one."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from bci_assist.calibration.plans import Means
from bci_assist.calibration.practice_scores import practice_figures
from bci_assist.control.ball import TASK as BALL
from bci_assist.control.ball import BallScreen
from bci_assist.control.controller import Controller
from bci_assist.control.desk import Desk
from bci_assist.daemon.keyboards import Keyboards
from bci_assist.daemon.listener import Listener, listener_for
from bci_assist.daemon.rules import control_rules
from bci_assist.daemon.stand_ins import stand_ins
from bci_assist.decoders.events import Event
from bci_assist.decoders.pipeline import DecodingPlan
from bci_assist.decoders.registry import HIGHEST_SHARE_OF_RATE
from bci_assist.desktop.protocol import Desktop
from bci_assist.profiles.decoding import decoding_plan
from bci_assist.profiles.store import Profile, ProfileStore
from bci_assist.stimuli.gate import refusal
from bci_assist.stimuli.leds import HIGHEST_LED_HZ
from bci_assist.stimuli.waveform import HIGHEST_SHARE_OF_REFRESH, check_refresh
from bci_assist.values.actions import Action, Alarm, Cued, CuesEnded, KeptAction, Practised, StartCheck
from bci_assist.values.eeg import Chunk, StreamInfo
from bci_assist.values.geometry import Display
from bci_assist.values.intents import ReactionTime, Shown
from bci_assist.values.scene import Scene

if TYPE_CHECKING:
    from bci_assist.daemon.calibrator import Calibrator

NEWS_S = 12.0
_FRAME_LOST = "The LED frame is not connected. Look at the patches on the screen"
_FRAME_FOUND = "The LED frame is connected. Look at its LEDs"


def allows_flicker(profile: Profile) -> bool:
    """Whether the person has consented to flicker, and nothing in their profile rules it out."""
    return profile.settings.safety.flicker_consent and not profile.settings.blinks_alone


class Engine:
    def __init__(
        self,
        profile: Profile,
        info: StreamInfo,
        display: Display,
        desktop: Desktop,
        store: ProfileStore | None = None,
        before: "Engine | None" = None,
    ) -> None:
        """It carries on from the engine `before` it, with all of that one which still fits."""
        self.profile, self.info, self.desktop, self._store = profile, info, desktop, store
        self.t: float = before.t if before else 0.0
        self._clock_at_zero: float | None = None  # the stimulus clock at the signal's time 0
        self._events: list[Event] = []
        self.consent = allows_flicker(profile)
        self._passed: tuple[Scene, Display, bool] | None = None  # the gate, last time
        self.unseen = False  # the overlay is being restarted
        frequencies = () if profile.settings.blinks_alone else tuple(profile.settings.frequencies.values())
        self._plan: DecodingPlan = decoding_plan(profile, info, frequencies)
        self._listener: Listener = listener_for(info, self._plan, before._listener if before else None)
        self.roles = self._listener.pipeline.roles
        rules = control_rules(profile, self.roles, gazes=self._plan.gaze_model is not None)
        rules = replace(rules, stand_ins=self._stand_ins(rules.frequencies, display), simulated=info.simulated)
        measured = profile.calibration.reaction
        self.desk = Desk(rules, display, ReactionTime(measured.mean_s, measured.jitter_s) if measured else None)
        check_refresh(self.desk.frequencies, display.refresh_hz)
        self._for_stand_ins: Listener | None = None
        if rules.stand_ins:
            self._for_stand_ins = listener_for(info, self._stand_in_plan(), before._for_stand_ins if before else None)
        self._frame = "none"
        self.desk.steering.place(desktop.pointer().position)
        self.keyboards: Keyboards = Keyboards(profile, self.desk, store, before.keyboards if before else None)
        self.controller: Controller = Controller(self.desk, self.keyboards.screen, profile.asleep, self.t)
        self.calibrator: Calibrator | None = None
        self._reported: tuple[int, dict[str, Any]] | None = None
        self._note_standing()
        if before:
            self._take_over(before)

    def feed(self, chunk: Chunk, arrived: float | None = None) -> None:
        """`arrived` stands in for the stimulus clock of a source that has none."""
        self.t = chunk.end / self.info.rate
        if chunk.clock is not None:
            self._clock_at_zero = chunk.clock - chunk.start / self.info.rate
        elif arrived is not None:
            self._clock_at_zero = arrived - self.t
        screen = self.controller.screen
        # The LEDs keep their own time, so the phase of a response to them says nothing.
        heard = replace(chunk, clock=None) if self.desk.leds else chunk
        intents, events = self._listener.feed(heard, screen)
        if self._for_stand_ins:
            from_screen = self._for_stand_ins.feed(chunk, screen)
            intents, events = (intents, events) if self.desk.leds and screen.at_edges else from_screen
        self._events += events
        if self.calibrator:
            self.perform(self.calibrator.feed(chunk, events))
        pointer = self.desktop.pointer()
        self.desk.focus, self.desk.survey = self.desktop.focus(), self.desktop.survey(pointer.position)
        self._note_standing()
        self.perform(self.controller.step(self.t, intents, pointer))

    def go_without_signal(self, reason: str) -> None:
        self.perform([*self.controller.note_silence(reason), *self.controller.note_pointer(self.desktop.pointer())])

    def note_frame(self, state: str) -> None:
        """The LED frame is `none`, `connecting`, `connected` or `lost`. A calibration keeps the light it began with."""
        desk, connected = self.desk, state == "connected"
        if state != self._frame and state == "lost":
            desk.news = (_FRAME_LOST, self.t + NEWS_S)
        self._frame = state
        if desk.leds and not connected:
            desk.leds = False
            self.perform(self.calibrator.lose_frame() if self.calibrator else ())
        elif connected and not desk.leds and not self.calibrator:
            desk.leds, desk.news = True, (_FRAME_FOUND, self.t + NEWS_S / 2)

    def practise(self, task: str, layout: str | None) -> None:
        ball = BallScreen(self.desk, seed=round(self.t)) if task == BALL else None
        self.perform(self.controller.go("practice", ball or self.keyboards.practice(task, layout)))

    def calibrate(self, plan: str, resume: bool = False) -> None:
        from bci_assist.daemon.calibrator import Calibrator

        rules, refresh_hz = self.desk.rules, self.desk.display.slowest_refresh_hz
        fastest = HIGHEST_LED_HZ if self.desk.leds else HIGHEST_SHARE_OF_REFRESH * refresh_hz
        highest = min(fastest, HIGHEST_SHARE_OF_RATE * self.info.rate)
        provocative = self.profile.settings.safety.sweep_15_to_25_hz
        means = Means(tuple(rules.frequencies), rules.blinks, highest, provocative, rules.gestures.hold, self.desk.leds)
        self.calibrator = Calibrator(self.profile, self.info, self.controller, self._store, plan, means, resume)
        self._reported = None
        self.perform(self.calibrator.next_part())

    def close(self, calling: bool = False) -> None:
        """Leaves no button down, and nothing unsaved."""
        self.perform([*self.desk.clicks.let_go(None), *self.controller.screen.leave(), Alarm(on=calling)])

    def perform(self, actions: Iterable[Action]) -> None:
        for action in actions:
            if isinstance(action, KeptAction):
                self.keyboards.keep(action)
            elif isinstance(action, StartCheck):
                self.calibrate("check")
            elif isinstance(action, Cued | CuesEnded):
                self.perform(self.calibrator.note(action) if self.calibrator else ())
            else:
                self.desktop.perform(action)
            if isinstance(action, Practised):
                self._events.append({"t": round(self.t, 3), "event": "practice", **practice_figures(action)})

    def take_events(self) -> list[Event]:
        if self.calibrator:
            self._report_calibration(self.calibrator)
        events, self._events = self._events, []
        return events

    def scene(self, clock: float) -> Scene:
        """Returns what the overlay and the LED frame are to show. Every scene passes the flicker gate here."""
        # Highlights keep to the stimulus clock, however lumpy the samples are.
        t = self.t if self._clock_at_zero is None else clock - self._clock_at_zero
        scene = self.controller.scene(t)
        if (judged := (scene, self.desk.display, self.consent)) == self._passed:
            return scene
        if reason := refusal(*judged):
            self.perform(self.controller.refuse_flicker(reason))
            scene = self.controller.scene(t)
            return Scene(notice=reason, warning=True, monitor=scene.monitor) if scene.flickers else scene
        self._passed = judged
        return scene

    def suits(self, display: Display) -> bool:
        """Whether the frequencies that the screen shows in place of the LEDs' are still the right ones."""
        return self.desk.rules.stand_ins == self._stand_ins(self.desk.rules.frequencies, display)

    def clock_at(self, t: float) -> float:
        return t + (self._clock_at_zero or 0.0)

    def note_shown(self, highlight: int, clock: float) -> None:
        if self._clock_at_zero is not None:
            self.controller.note_shown(Shown(clock - self._clock_at_zero, highlight))

    def _note_standing(self) -> None:
        standing = self.desktop.standing()
        self.controller.standing = standing._replace(shut_out=True) if self.unseen else standing

    def _stand_ins(self, frequencies: Mapping[str, float], display: Display) -> Mapping[str, float]:
        return stand_ins(frequencies, display.refresh_hz) if self.profile.settings.leds.port.strip() else {}

    def _stand_in_plan(self) -> DecodingPlan:
        """By the standard decoder, which needs no calibration at these frequencies."""
        model = self._plan.look_model if self._plan.decoder == "default" else None
        return replace(self._plan, frequencies=self.desk.frequencies, decoder="default", look_model=model)

    def _report_calibration(self, calibrator: "Calibrator") -> None:
        """Each change, and each second while it lasts: a client that has gone is noticed only by writing to it."""
        report = calibrator.report()
        if (news := (0 if "summary" in report else int(self.t), report)) != self._reported:
            self._reported = news
            self._events.append({"t": round(self.t, 3), "event": "calibration", **report})
        if calibrator.over:
            self.calibrator = None

    def _take_over(self, before: "Engine") -> None:
        typing = before.controller.screen_name == "keyboard" and before.profile.name == self.profile.name
        before.perform(before.desk.cancel_drag())
        before.close(calling := before.controller.is_calling)
        self.desk.steering.place(self.desktop.pointer().position)
        self._events = before.take_events()
        self.desk.wakes_from = before.desk.wakes_from
        self._frame, self.desk.leds, self.desk.news = before._frame, before.desk.leds, before.desk.news
        if self._listener is before._listener:
            self.controller.take_signal_from(before.controller)
        if self.desk.rules.blinks and self.desk.rules.method == before.desk.rules.method:
            self.desk.method = before.desk.method
        if typing and self.desk.rules.blinks:
            self.perform(self.controller.go("keyboard"))
        elif before.controller.alert:
            self.perform(self.controller.raise_alert(before.controller.alert))
        elif calling:
            self.perform(self.controller.go("help"))
