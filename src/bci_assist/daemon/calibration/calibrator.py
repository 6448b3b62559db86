"""Leads a live calibration from the first cue to the stored result."""

import logging
import math
import threading
from collections.abc import Sequence
from concurrent.futures import Future
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from bci_assist.calibration.adoption import adopt, assign_directions, choose
from bci_assist.calibration.advice import advise
from bci_assist.calibration.fitting import calibrate_session, sweep_in
from bci_assist.calibration.gaze.wording import gaze_verdict
from bci_assist.calibration.live.plans import Capabilities, parts_of
from bci_assist.calibration.live.scores import check_figures, check_verdict
from bci_assist.calibration.live.session import CalibrationSession
from bci_assist.calibration.origins import live_origin
from bci_assist.calibration.trials import NamedRecording
from bci_assist.control.controller import Controller
from bci_assist.control.screens.cues import CueScreen
from bci_assist.daemon.calibration.part_recorder import PartRecorder
from bci_assist.decoders.events import Event
from bci_assist.errors import UserError
from bci_assist.profiles.calibration import Calibration
from bci_assist.profiles.decoding import calibration_for
from bci_assist.profiles.store import Profile, ProfileStore
from bci_assist.profiles.usage import record_check
from bci_assist.values.actions import Action, Cued, CuesEnded
from bci_assist.values.cues import Cue, CueKind
from bci_assist.values.eeg import Chunk, StreamInfo
from bci_assist.values.options import ScreenName

log = logging.getLogger(__name__)

RESULT_SHOWN_S = 6.0
_FRAME_LOST = "The LED frame was lost. Plug it in again before you resume."
_STOPPED = "The calibration was stopped. The profile is unchanged, and the parts that were finished are kept."


class Calibrator:
    """Shows each part's cues, stores its recording, fits the models in the background, and reports progress.

    Each method returns the actions that the engine is to perform.
    """

    def __init__(
        self,
        profile: Profile,
        info: StreamInfo,
        controller: Controller,
        store: ProfileStore | None,
        plan: str,
        capabilities: Capabilities,
        resume: bool = False,
    ) -> None:
        self._profile, self._info, self._controller, self._store = profile, info, controller, store
        self._origin = live_origin(profile.settings.source.spec, info)
        self._parts = parts_of(plan, capabilities)
        self._frequencies = {name: stimulus.hz for name, stimulus in controller.context.edge_stimuli.items()}
        self._session = None
        if plan != "check":
            assert store
            by_leds = capabilities.leds and self._flickers_from(0)
            self._session = CalibrationSession(store.folder(profile.name), plan, self._parts, info, resume, by_leds)
        self._afterwards = ScreenName.SLEEP if controller.asleep else ScreenName.POINTER
        self._recorder, self._swept = PartRecorder(info), False
        self._fit: Future[tuple[Calibration, list[str]]] | None = None
        self._screen = CueScreen(controller.context, (), {})
        self._outcome: dict[str, Any] | None = None
        self.is_over = False  # nothing of it is on the screen any more

    @property
    def _done(self) -> int:
        return len(self._session.recordings) if self._session else 0

    def _flickers_from(self, part: int) -> bool:
        return any(each.has_cue(CueKind.SWEEP, CueKind.LOOK, CueKind.REST, CueKind.GAZE) for each in self._parts[part:])

    def on_led_frame_lost(self) -> list[Action]:
        """Stops if flicker is still to come: a fit to half LEDs and half screen would suit neither."""
        if self._outcome or not self._flickers_from(self._done):
            return []
        return self._end("The calibration has stopped", {"state": "stopped", "summary": [_FRAME_LOST, _STOPPED]})

    def next_part(self) -> list[Action]:
        if self._done == len(self._parts):
            return self._start_fit()
        part, seconds = self._parts[self._done], [part.seconds for part in self._parts]
        if self._session and part.has_cue(CueKind.LOOK) and not self._swept:
            self._swept = True  # it can take seconds, and a gap in the signal brings us here again
            try:
                if sweep := sweep_in(self._profile, self._session.recordings):
                    self._frequencies = assign_directions(self._frequencies, sweep.chosen)
            except UserError as error:
                return self._fail(error)
        self._recorder = PartRecorder(self._info)
        return self._show(part.steps, sum(seconds[: self._done]), sum(seconds))

    def feed(self, chunk: Chunk, events: Sequence[Event]) -> list[Action]:
        if self._outcome:
            return []
        if self._fit:
            return self._conclude(self._fit) if self._fit.done() else []
        self._recorder.events += events
        return [] if self._recorder.add(chunk) else self.next_part()

    def note(self, action: Cued | CuesEnded) -> list[Action]:
        if isinstance(action, Cued):
            self._recorder.notes.append(action.note)
        elif self._outcome or not action.finished:
            self._outcome, self.is_over = self._outcome or {"state": "stopped", "summary": [_STOPPED]}, True
            return self.stop() if action.finished else []
        else:
            try:
                return self._keep_part()
            except UserError as error:
                return self._fail(error)
        return []

    def stop(self) -> list[Action]:
        return self._controller.go(self._afterwards) if self._controller.screen is self._screen else []

    def report(self) -> dict[str, Any]:
        if self._outcome:
            return self._outcome
        total, number = sum(part.seconds for part in self._parts), min(self._done + 1, len(self._parts))
        done, fault = total if self._fit else self._screen.done_s, self._controller.health.no_signal
        return {
            "state": "fitting" if self._fit else "paused" if fault or self._screen.paused else "running",
            "part": self._parts[number - 1].name,
            "part_number": number,
            "parts": len(self._parts),
            "progress": round(done / total, 3),
            "seconds_left": round(total - done),
            "instruction": f"No signal: {fault}." if fault else getattr(self._screen.step, "instruction", ""),
        }

    def _show(self, steps: Sequence[Cue], before_s: float = 0.0, total_s: float = 0.0) -> list[Action]:
        self._screen.leave()  # its CuesEnded is dropped, since this change of cues is not a stop
        self._screen = CueScreen(self._controller.context, steps, self._frequencies, before_s, total_s)
        return self._controller.go(ScreenName.CALIBRATION, self._screen)

    def _keep_part(self) -> list[Action]:
        if self._session:
            self._session.add(self._recorder.recording())
            return self.next_part()
        notes = self._recorder.notes
        figures = check_figures(self._recorder.events, notes, max(note.end for note in notes))
        well, sentences = check_verdict(figures, calibration_for(self._profile, self._info), self._info.simulated)
        if self._store and not self._info.simulated:
            made = datetime.now(UTC).isoformat(timespec="seconds")
            record_check(self._store.folder(self._profile.name), made, figures, self._origin)
        advice = "again" if not well else "ssvep" if self._frequencies else "blink-only"
        facts = {"state": "done", "saved": False, "held_back": False, "advice": advice, "figures": figures}
        return self._end(sentences[0], facts | {"summary": sentences})

    def _start_fit(self) -> list[Action]:
        assert self._session
        self._fit = fit = Future[tuple[Calibration, list[str]]]()

        def work(recordings: Sequence[NamedRecording]) -> None:
            try:
                fit.set_result(calibrate_session(self._profile, recordings, self._origin))
            except UserError as error:
                fit.set_exception(error)
            except Exception:  # a fault in the arithmetic must not end the person's control
                log.exception("The fit failed.")
                fit.set_exception(UserError("The fit failed on this signal. Check the electrodes, and try again."))

        # No executor: its threads would hold up the process's exit.
        threading.Thread(target=work, args=(self._session.recordings,), daemon=True).start()
        return self._show([Cue(CueKind.NOTHING, math.inf, "Thank you. Working it out")])

    def _conclude(self, fit: "Future[tuple[Calibration, list[str]]]") -> list[Action]:
        assert self._session and self._store
        try:
            result, problems = fit.result()
            self._session.conclude(result)
            stored = self._store.load(self._profile.name).calibration  # the engine may be running without it
            choice = choose(stored, result)
            adopt(self._store, self._profile.name, choice.taken)
        except UserError as error:
            return self._fail(error)
        advised_on = result if result.simulated else choice.taken
        advice = advise(advised_on, no_flicker=not self._frequencies)
        facts = {"state": "done", "saved": choice.taken != stored, "held_back": choice.held_back}
        sentences = (*["With the calibration that is now in use:"] * choice.held_back, *advice.sentences)
        if result.gaze and self._parts[0].has_cue(CueKind.GAZE):
            sentences = (gaze_verdict(result.gaze, self._profile.settings.gaze.px_per_cm),)
            advice = replace(advice, kind="ssvep" if result.gaze.quality["usable"] else "again")
        summary = [*choice.sentences, *problems, *sentences]
        return self._end("The calibration is over", facts | {"advice": advice.kind, "summary": summary})

    def _fail(self, error: UserError) -> list[Action]:
        return self._end("That did not work. Nothing has changed", {"state": "failed", "summary": [str(error)]})

    def _end(self, words: str, outcome: dict[str, Any]) -> list[Action]:
        self._outcome = outcome | {"simulated": self._info.simulated}
        return self._show([Cue(CueKind.NOTHING, RESULT_SHOWN_S, words)])
