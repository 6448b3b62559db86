"""Shows the cues of a calibration."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from bci_assist.control.context import ControlContext
from bci_assist.control.screens.base import SLEEP, Outcome, Screen, is_gesture
from bci_assist.stimuli.cue_scenes import cue_scene, gaze_cue_scene
from bci_assist.values.actions import Action, Cued, CuesEnded
from bci_assist.values.cues import CUE_SHOWN, Cue, CueKind
from bci_assist.values.eeg import Annotation
from bci_assist.values.intents import EyesOpened, Gesture, HighlightShown, Intent
from bci_assist.values.scene import Scene
from bci_assist.values.stimulus import stimuli_by_name

BLINK_LIT_S = 0.3
HOLD_LIT_S = 1.0
SLOW_COUNTING_S = 6.0
LONGEST_PAUSE_S = 120.0
_PAUSED = Cue(CueKind.NOTHING, math.inf, "Paused. A held blink goes on; a long closure stops and sleeps")
_RESUMING = Cue(CueKind.NOTHING, 1.5, "Going on")
# Far from the numbers of any chooser's highlights, so that a late report of one is not taken for a cue.
_highlights = itertools.count(1_000_000_000)


class CueScreen(Screen):
    """Shows each cue in turn and returns its annotation. It moves no pointer. A long closure pauses it."""

    gives_input = False
    at_edges = True

    def __init__(
        self,
        context: ControlContext,
        steps: Sequence[Cue],
        frequencies: Mapping[str, float],
        before_s: float = 0.0,
        total_s: float = 0.0,
    ) -> None:
        """`before_s` of the whole calibration's `total_s` seconds are already done."""
        super().__init__(context)
        self._remaining, self._frequencies = list(steps), frequencies
        self.done_s, self._total_s = before_s, total_s
        self._began: float | None = None
        self._shown_at: float | None = None
        self._highlight = 0
        self._closures_count_from = -math.inf
        self._scene: tuple[object, Scene] | None = None

    @property
    def step(self) -> Cue | None:
        return self._remaining[0] if self._remaining else None

    @property
    def paused(self) -> bool:
        return self.step is _PAUSED

    @property
    def cue(self) -> str:
        """The current cue's annotation, followed by # and a number that is unique to it."""
        return f"{self._text(self.step) or 'pause'}#{self._highlight}" if self.step and self._began is not None else ""

    @property
    def next_hold(self) -> str:
        return "go on" if self.paused else "nothing"

    def enter(self, t: float, invited: bool = False) -> None:
        """Restarts an interrupted cue. A pause goes on, even into a part that starts afresh."""
        self._began = None
        if self.context.state.sleep.paused_by_eyes and self.step and not self.paused:
            self._pause()

    def leave(self) -> list[Action]:
        unfinished, self._remaining = self._remaining, []
        return [CuesEnded(finished=False)] if unfinished else []

    def handle(self, intent: Intent) -> list[Outcome]:
        if isinstance(intent, HighlightShown) and intent.highlight == self._highlight:
            self._shown_at = intent.t
        elif isinstance(intent, EyesOpened) and intent.onset >= self._closures_count_from and self.step:
            if is_gesture(intent, Gesture.LONG_CLOSURE):
                if self.paused:
                    return [SLEEP]
                self._pause()
            elif self.paused and is_gesture(intent, Gesture.HOLD):
                self._remaining[0], self._began = _RESUMING, None
                self.context.state.sleep.note_pause(False)
        return []

    def advance(self, t: float) -> list[Outcome]:
        if not (step := self.step):
            return []
        self.context.state.activity.note(t)
        # Someone who is dozing, or whom the flicker distresses, keeps their eyes shut.
        if self.context.eyes.resting(t) and t > self._closures_count_from + SLOW_COUNTING_S and not self.paused:
            self._pause()
        elif self._began is None:
            self._begin(step, t)
        elif self.paused and t - self._began > LONGEST_PAUSE_S:
            return [SLEEP]
        elif t - self._began >= step.seconds + self._grace(step):
            notes: list[Outcome] = [Cued(note) for note in self._annotations(step, self._began, t)]
            self._remaining.pop(0)
            self.done_s += 0.0 if step is _RESUMING else step.seconds
            if not self.step:
                return [*notes, CuesEnded(finished=True)]
            self._begin(self.step, t)
            return notes
        return []

    def scene(self, t: float) -> Scene:
        if not (step := self.step):
            return Scene()
        lit_s = {CueKind.BLINK: BLINK_LIT_S, CueKind.HOLD: HOLD_LIT_S}.get(step.kind, math.inf)
        lit = self._began is not None and t - self._began < lit_s
        key = (step, lit, self._highlight, self.context.display)
        if self._scene is None or self._scene[0] != key:
            progress = (self.done_s, self._total_s)
            display, contrast = self.context.display, self.context.rules.contrast
            if step.place:
                scene = gaze_cue_scene(step.place, self.context.gaze_frame, self.context.lights, display, contrast)
            else:
                scene = cue_scene(step, lit, stimuli_by_name(self._frequencies), progress, display, contrast)
            self._scene = key, replace(scene, highlight=self._highlight if lit and step.kind is CueKind.BLINK else 0)
        return self._scene[1]

    def _pause(self) -> None:
        self._remaining.insert(0, _PAUSED)
        self.context.state.sleep.note_pause(True)
        self._began = None

    def _grace(self, step: Cue) -> float:
        """Returns how long to wait for closed eyes to open, since they would miss the next cue."""
        return SLOW_COUNTING_S if step.kind is CueKind.EYES_CLOSED and self.context.eyes.closed else 0.0

    def _begin(self, step: Cue, t: float) -> None:
        self._began, self._shown_at, self._highlight = t, None, next(_highlights)
        if step.kind is CueKind.EYES_CLOSED:
            self._closures_count_from = t + step.seconds

    def _text(self, step: Cue) -> str:
        hz = step.hz or (self._frequencies.get(step.direction) if step.kind is CueKind.LOOK else None)
        return " ".join([step.kind, *(f"{number:g}" for number in step.place or ([hz] if hz else []))])

    def _annotations(self, step: Cue, began: float, ended: float) -> list[Annotation]:
        if step.kind is CueKind.NOTHING:
            return []
        notes = [Annotation(began, ended - began, self._text(step))]
        notes += [Annotation(began, ended - began, self.context.lights.note)] if step.place else []
        return notes if self._shown_at is None else [*notes, Annotation(self._shown_at, 0.0, CUE_SHOWN)]
