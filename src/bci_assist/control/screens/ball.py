"""Implements the ball-in-a-plane task of Thakur 2014, for practice."""

import random
from dataclasses import replace

from bci_assist.control.context import ControlContext
from bci_assist.control.pointing.look_screen import EdgePatches
from bci_assist.control.screens.base import HOME, Outcome, Screen, is_gesture
from bci_assist.errors import UserError
from bci_assist.stimuli.cue_scenes import Place, ball_plane
from bci_assist.values.actions import Action, PracticeResult
from bci_assist.values.geometry import DIRECTIONS
from bci_assist.values.intents import Gesture, Intent
from bci_assist.values.scene import Scene

TASK = "ball"
ROUNDS = 10  # of every direction, as in the paper's session
OPENING_S, PAUSE_S = 3.0, 1.5
STEADY_S = 0.3
# A look that was on before the cue may be left over from the last trial.
LEFT_OVER_S = 4.0
TRIAL_TIMEOUT_S = 10.0
MAX_UNANSWERED = 4  # in a row


class BallScreen(Screen):
    """Cues one direction at a time. Each look moves a ball one step, and the real pointer stays where it is."""

    gives_input = False
    at_edges = True

    def __init__(self, context: ControlContext, seed: int, rounds: int = ROUNDS) -> None:
        super().__init__(context)
        self._directions = list(context.rules.stimuli)
        if len(self._directions) < 2:
            raise UserError("The ball needs flicker in two directions or more. Practise with cue, free or words.")
        shuffler = random.Random(seed)
        self._cues: list[str] = []
        for _ in range(rounds):
            order = shuffler.sample(self._directions, len(self._directions))
            self._cues += order[::-1] if order[:1] == self._cues[-1:] else order
        self._edges = EdgePatches(context)
        self._correct: list[bool] = []
        self._ball: Place = (0, 0)
        self._asking, self._unanswered = False, 0
        self._cue_at = self._choosing_s = 0.0

    @property
    def next_hold(self) -> str:
        return "nothing"

    @property
    def _finished(self) -> bool:
        return len(self._correct) == len(self._cues)

    def enter(self, t: float, invited: bool = False) -> None:
        """Starts the next trial, or restarts one that was interrupted."""
        self._asking, self._cue_at = False, t + (PAUSE_S if self._correct else OPENING_S)

    def handle(self, intent: Intent) -> list[Outcome]:
        return [HOME] if is_gesture(intent, Gesture.LONG_CLOSURE) else []

    def advance(self, t: float) -> list[Outcome]:
        if t < self._cue_at:
            return []
        if self._finished or self._unanswered >= MAX_UNANSWERED:
            return [HOME]
        if not self._asking and len(self._correct) % len(self._directions) == 0:
            self._ball = (0, 0)  # so that mistakes cannot take it off the plane
        self._asking = True
        if (heading := self._look(t)) or t - self._cue_at > TRIAL_TIMEOUT_S:
            self._correct.append(heading == DIRECTIONS[self._cues[len(self._correct)]])
            self._unanswered = 0 if heading else self._unanswered + 1
            self._ball = self._beside_ball(heading or (0, 0))
            self._choosing_s += t - self._cue_at
            self.context.state.activity.note(t)
            self.enter(t)
        return []

    def scene(self, t: float) -> Scene:
        wanted = self._cues[len(self._correct)] if self._asking else ""
        goal = self._beside_ball(DIRECTIONS[wanted]) if wanted else None
        words = f"Look {wanted}" if wanted else "" if self._correct else "Move the ball into the ring"
        score = f"{sum(self._correct)} of {len(self._correct)}" if self._correct else ""
        panels, lines = ball_plane(self._ball, goal, words, score, self.context.display)
        edges = self._edges.scene(t)
        targets = tuple(replace(target, lit=target.name == wanted) for target in edges.targets)
        return Scene(targets, edges.contrast, "Long closure: stop", panels=panels, lines=lines)

    def leave(self) -> list[Action]:
        count, right = len(self._correct), sum(self._correct)
        seconds = self._choosing_s + count * PAUSE_S
        keys = len(self._directions)
        return [PracticeResult(TASK, keys, count, right, seconds, self._choosing_s, self._finished, None)]

    def _look(self, t: float) -> Place | None:
        steering = self.context.steering
        due = steering.look_began + STEADY_S if steering.look_began > self._cue_at else self._cue_at + LEFT_OVER_S
        return steering.heading if t >= due and not self.context.eyes.closed else None

    def _beside_ball(self, heading: Place) -> Place:
        return self._ball[0] + heading[0], self._ball[1] + heading[1]
