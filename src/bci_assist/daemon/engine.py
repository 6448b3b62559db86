"""Joins the decoders, control and the desktop for one profile and one stream."""

from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from bci_assist.calibration.live.plans import Capabilities
from bci_assist.calibration.live.scores import practice_figures
from bci_assist.control.context import ControlContext
from bci_assist.control.controller import Controller
from bci_assist.control.rules import ControlRules
from bci_assist.control.screens.ball import TASK as BALL
from bci_assist.control.screens.ball import BallScreen
from bci_assist.control.screens.base import Screen
from bci_assist.control.state import PersistentState
from bci_assist.daemon.keyboards import KeyboardProvider
from bci_assist.daemon.rules import control_rules, substitute_frequencies
from bci_assist.decoders.events import Event, EventWriter
from bci_assist.decoders.pipeline import HIGHEST_SHARE_OF_RATE, DecodingPlan, Pipeline
from bci_assist.desktop.backend import Desktop
from bci_assist.profiles.decoding import decoding_plan
from bci_assist.profiles.store import Profile, ProfileStore
from bci_assist.stimuli.gate import flicker_refusal
from bci_assist.stimuli.leds import HIGHEST_LED_HZ
from bci_assist.stimuli.limits import HIGHEST_SHARE_OF_REFRESH, check_refresh
from bci_assist.values.actions import Action, Alarm, Cued, CuesEnded, PracticeResult, StartCheck, StorageAction
from bci_assist.values.desktop import SessionState
from bci_assist.values.eeg import Chunk, StreamInfo
from bci_assist.values.geometry import Display
from bci_assist.values.intents import HighlightShown, Intent, ReactionTime, Reliability
from bci_assist.values.options import Connection, ScreenName
from bci_assist.values.scene import Scene
from bci_assist.values.stimulus import Stimulus, periodic_stimuli, stimuli_by_name


class DecodingSession:
    """A decoding pipeline and the writer of its events. It adapts as it runs, so a new engine reuses it."""

    def __init__(self, info: StreamInfo, plan: DecodingPlan) -> None:
        self.made_for = (info, plan)
        self.pipeline, self._writer = Pipeline(info, plan), EventWriter(plan.stimuli)

    def feed(self, chunk: Chunk, screen: Screen) -> tuple[list[Intent], list[Event]]:
        self.pipeline.measure_synchrony(screen.synchrony_at)
        self.pipeline.estimate_gaze(screen.reads_gaze)
        intents = list(self.pipeline.feed(chunk))
        return intents, list(self._writer.events(intents))


def decoding_session_for(info: StreamInfo, plan: DecodingPlan, before: DecodingSession | None) -> DecodingSession:
    """Returns `before` if it was made for this stream and plan, and otherwise a new session."""
    return before if before and before.made_for == (info, plan) else DecodingSession(info, plan)


if TYPE_CHECKING:
    from bci_assist.daemon.calibration.calibrator import Calibrator


def allows_flicker(profile: Profile) -> bool:
    """Whether the person has consented to flicker, and nothing in their profile rules it out."""
    return profile.settings.safety.flicker_consent and not profile.settings.blinks_alone


class Engine:
    """Takes chunks of EEG, performs the resulting actions on the desktop, and gives the scene to show.

    It has no clock of its own, so it runs as well on a virtual one. A change of settings builds a new engine.
    """

    def __init__(
        self,
        profile: Profile,
        info: StreamInfo,
        display: Display,
        desktop: Desktop,
        store: ProfileStore | None = None,
        before: "Engine | None" = None,
    ) -> None:
        """It takes over the state of control from `before`, and that engine's decoders if they still fit."""
        self.profile, self.info, self.desktop, self._store = profile, info, desktop, store
        self.t: float = before.t if before else 0.0
        self._clock_at_zero: float | None = None  # the stimulus clock at the signal's time 0
        self._events: list[Event] = []
        self.consent = allows_flicker(profile)
        self._last_approved: tuple[Scene, Display, bool] | None = None  # by the flicker gate
        self.overlay_is_down = False  # it is being restarted
        frequencies = () if profile.settings.blinks_alone else tuple(profile.settings.frequencies.values())
        self._plan: DecodingPlan = decoding_plan(profile, info, periodic_stimuli(frequencies))
        self._decoding: DecodingSession = decoding_session_for(info, self._plan, before._decoding if before else None)
        self.roles = self._decoding.pipeline.roles
        rules = control_rules(profile, self.roles, gazes=self._plan.gaze_model is not None)
        rules = replace(rules, substitutes=self._substitutes(rules.stimuli, display), simulated=info.simulated)
        measured = profile.calibration.reaction
        reaction = ReactionTime(measured.mean_s, measured.jitter_s) if measured else None
        state = self._state_from(before, rules) if before else None
        self.context: ControlContext = ControlContext(rules, display, reaction, state)
        check_refresh((stimulus.hz for stimulus in self.context.screen_stimuli.values()), display.refresh_hz)
        self._substitute_decoding: DecodingSession | None = None
        if rules.substitutes:
            reusable = before._substitute_decoding if before else None
            self._substitute_decoding = decoding_session_for(info, self._substitute_plan(), reusable)
        self.context.steering.place(desktop.pointer().position)
        keyboards = before.keyboards if before else None
        self.keyboards: KeyboardProvider = KeyboardProvider(profile, self.context, store, keyboards)
        self.controller: Controller = Controller(self.context, self.keyboards.screen, profile.asleep)
        self.calibrator: Calibrator | None = None
        self._reported: tuple[int, dict[str, Any]] | None = None
        self.context.observe(session_state=self._session_state())
        if before:
            self._take_over(before)

    def feed(self, chunk: Chunk, arrived: float | None = None) -> None:
        """Decodes a chunk and acts on it. `arrived` replaces the stimulus clock if the source gives none."""
        self.t = chunk.end / self.info.rate
        if chunk.clock is not None:
            self._clock_at_zero = chunk.clock - chunk.start / self.info.rate
        elif arrived is not None:
            self._clock_at_zero = arrived - self.t
        screen = self.controller.screen
        # The LEDs keep their own time, so the phase of a response to them says nothing.
        decoded = replace(chunk, clock=None) if self.context.leds else chunk
        intents, events = self._decoding.feed(decoded, screen)
        if self._substitute_decoding:
            from_screen = self._substitute_decoding.feed(chunk, screen)
            intents, events = (intents, events) if self.context.leds and screen.at_edges else from_screen
            # Either pipeline's doubt counts, or each change of screen could begin or end the fallback to scanning.
            led_doubt = self._decoding.pipeline.doubt if self.context.leds else None
            doubt = self._substitute_decoding.pipeline.doubt or led_doubt
            intents = [*(each for each in intents if not isinstance(each, Reliability)), Reliability(self.t, doubt)]
        self._events += events
        if self.calibrator:
            self.perform(self.calibrator.feed(chunk, events))
        pointer = self.desktop.pointer()
        self.context.observe(self.desktop.focus(), self.desktop.ui_snapshot(pointer.position), self._session_state())
        self.perform(self.controller.step(self.t, intents, pointer))

    def use_minor_changes(self, profile: Profile) -> None:
        """Adopts a profile that differs only in what needs no new engine, without interrupting the person."""
        if (reaction := profile.calibration.reaction) != self.profile.calibration.reaction:
            self.keyboards.use_reaction(ReactionTime(reaction.mean_s, reaction.jitter_s) if reaction else None)
        self.profile, self.consent = profile, allows_flicker(profile)
        self.keyboards.use_settings(profile.settings.keyboard)

    def go_without_signal(self, reason: str) -> None:
        self.perform([*self.controller.note_silence(reason), *self.controller.note_pointer(self.desktop.pointer())])

    def note_frame(self, connection: Connection) -> None:
        """Follows the state of the LED frame. A calibration keeps the light that it began with, or ends."""
        had_leds = self.context.leds
        self.context.state.led_frame.note(connection, self.t, may_begin=not self.calibrator)
        if had_leds and not self.context.leds and self.calibrator:
            self.perform(self.calibrator.on_led_frame_lost())

    def practise(self, task: str, layout: str | None) -> None:
        ball = BallScreen(self.context, seed=round(self.t)) if task == BALL else None
        self.perform(self.controller.go(ScreenName.PRACTICE, ball or self.keyboards.practice(task, layout)))

    def calibrate(self, plan: str, resume: bool = False) -> None:
        from bci_assist.daemon.calibration.calibrator import Calibrator

        rules, refresh_hz = self.context.rules, self.context.display.slowest_refresh_hz
        fastest = HIGHEST_LED_HZ if self.context.leds else HIGHEST_SHARE_OF_REFRESH * refresh_hz
        highest = min(fastest, HIGHEST_SHARE_OF_RATE * self.info.rate)
        high_risk_allowed = self.profile.settings.safety.sweep_15_to_25_hz
        capabilities = Capabilities(
            tuple(rules.stimuli), rules.blinks, highest, high_risk_allowed, rules.gestures.hold, self.context.leds
        )
        self.calibrator = Calibrator(self.profile, self.info, self.controller, self._store, plan, capabilities, resume)
        self._reported = None
        self.perform(self.calibrator.next_part())

    def close(self, calling: bool = False) -> None:
        """Releases any button that is down, and saves what is unsaved."""
        self.perform([*self.context.clicks.end_drag(None), *self.controller.screen.leave(), Alarm(on=calling)])

    def perform(self, actions: Iterable[Action]) -> None:
        for action in actions:
            if isinstance(action, StorageAction):
                self.keyboards.keep(action)
            elif isinstance(action, StartCheck):
                self.calibrate("check")
            elif isinstance(action, Cued | CuesEnded):
                self.perform(self.calibrator.note(action) if self.calibrator else ())
            else:
                self.desktop.perform(action)
            if isinstance(action, PracticeResult):
                self._events.append({"t": round(self.t, 3), "event": "practice", **practice_figures(action)})

    def take_events(self) -> list[Event]:
        if self.calibrator:
            self._report_calibration(self.calibrator)
        events, self._events = self._events, []
        return events

    def scene(self, clock: float) -> Scene:
        """Returns what the overlay and the LED frame are to show. Every scene passes the flicker gate here."""
        # Highlights follow the stimulus clock, however irregularly the samples arrive.
        t = self.t if self._clock_at_zero is None else clock - self._clock_at_zero
        scene = self.controller.scene(t)
        if (inputs := (scene, self.context.display, self.consent)) == self._last_approved:
            return scene
        if reason := flicker_refusal(*inputs):
            self.perform(self.controller.refuse_flicker(reason))
            scene = self.controller.scene(t)
            return Scene(notice=reason, warning=True, monitor=scene.monitor) if scene.flickers else scene
        self._last_approved = inputs
        return scene

    def suits(self, display: Display) -> bool:
        """Whether the frequencies that the screen shows in place of the LEDs' are still the right ones."""
        return self.context.rules.substitutes == self._substitutes(self.context.rules.stimuli, display)

    def clock_at(self, t: float) -> float:
        return t + (self._clock_at_zero or 0.0)

    def note_shown(self, highlight: int, clock: float) -> None:
        if self._clock_at_zero is not None:
            self.controller.note_shown(HighlightShown(clock - self._clock_at_zero, highlight))

    def _session_state(self) -> SessionState:
        session_state = self.desktop.session_state()
        return session_state._replace(input_blocked=True) if self.overlay_is_down else session_state

    def _substitutes(self, stimuli: Mapping[str, Stimulus], display: Display) -> Mapping[str, Stimulus]:
        if not self.profile.settings.leds.port.strip():
            return {}
        frequencies = {name: stimulus.hz for name, stimulus in stimuli.items()}
        return stimuli_by_name(substitute_frequencies(frequencies, display.refresh_hz))

    def _substitute_plan(self) -> DecodingPlan:
        """Returns a plan for the default decoder, which needs no calibration at the substitute frequencies."""
        model = self._plan.look_model if self._plan.decoder == "default" else None
        stimuli = tuple(self.context.screen_stimuli.values())
        return replace(self._plan, stimuli=stimuli, decoder="default", look_model=model)

    def _report_calibration(self, calibrator: "Calibrator") -> None:
        """Reports each change, and every second: only a write reveals that the client has gone."""
        report = calibrator.report()
        if (latest := (0 if "summary" in report else int(self.t), report)) != self._reported:
            self._reported = latest
            self._events.append({"t": round(self.t, 3), "event": "calibration", **report})
        if calibrator.is_over:
            self.calibrator = None

    def _state_from(self, before: "Engine", rules: ControlRules) -> PersistentState:
        """Returns the state to carry on with. It is a copy, since the engine before stays in use if this one fails."""
        state = deepcopy(before.context.state)
        if self._decoding is not before._decoding:
            state.forget_signal()
        elif before.context.health.refusal:
            state.fallback.end(state.now)  # the new settings may pass the flicker gate
        if not rules.blinks or rules.method != before.context.rules.method:
            state.choose_method(None)
        return state

    def _take_over(self, before: "Engine") -> None:
        """Closes the engine before, and goes on with its typing or its call for help."""
        left = before.context.state
        before.perform(before.context.cancel_drag())
        before.close(calling=before.controller.is_calling)
        self.context.steering.place(self.desktop.pointer().position)
        self._events = before.take_events()
        is_same_person = before.profile.name == self.profile.name
        if left.screen == ScreenName.KEYBOARD and is_same_person and self.context.rules.blinks:
            self.perform(self.controller.go(ScreenName.KEYBOARD))
        elif left.screen == ScreenName.HELP:
            self.perform(self.controller.go(ScreenName.HELP, alert=left.alert))
