"""Defines the base class of screens, and the outcomes that they return to the controller."""

from dataclasses import dataclass

from bci_assist.control.context import ControlContext
from bci_assist.values.actions import Action
from bci_assist.values.intents import EyesOpened, Gesture, Intent
from bci_assist.values.options import ScreenName
from bci_assist.values.scene import Scene


@dataclass(frozen=True)
class GoTo:
    """A screen's request to change to another screen."""

    screen: ScreenName
    by_looks: bool = False  # also ends a fallback to scanning, if possible


Outcome = Action | GoTo
HOME = GoTo(ScreenName.POINTER)
POINTER_BY_LOOKS = GoTo(ScreenName.POINTER, by_looks=True)
SLEEP = GoTo(ScreenName.SLEEP)


class Screen:
    """One mode of interaction, such as the pointer, the menu or the keyboard. Exactly one is current.

    The controller passes it each admitted intent (`handle`), then the signal's time (`advance`). It receives only
    gestures that the person made while in control.
    """

    offers_choices = False
    gives_input = True  # it moves the pointer or types, so it pauses while a hand is on the mouse
    steers = False  # looks move the pointer
    at_edges = False  # its stimuli are those that the LED frame can show
    reads_gaze = False  # it needs `GazeEstimate` in place of `SsvepEstimate`
    synchrony_at: tuple[float, ...] = ()  # frequencies for which it needs `SynchronyEstimate` instead

    def __init__(self, context: ControlContext) -> None:
        self.context = context

    @property
    def next_hold(self) -> str:
        """What a held blink would do now, in a few words."""
        raise NotImplementedError

    def enter(self, t: float, invited: bool = False) -> None:
        """Starts or restarts the screen, discarding earlier evidence. `invited`: the person chose it."""

    def leave(self) -> list[Action]:
        return []

    def handle(self, intent: Intent) -> list[Outcome]:
        return []

    def advance(self, t: float) -> list[Outcome]:
        return []

    def scene(self, t: float) -> Scene:
        """Returns what to show. `t` is the display's time, which runs a little ahead of the signal's."""
        raise NotImplementedError


def is_gesture(intent: Intent, gesture: Gesture) -> bool:
    return isinstance(intent, EyesOpened) and intent.gesture is gesture
