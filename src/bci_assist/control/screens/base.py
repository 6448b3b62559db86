"""What the controller asks of whichever screen is up."""

from dataclasses import dataclass

from bci_assist.control.context import ControlContext
from bci_assist.values.actions import Action
from bci_assist.values.intents import EyesOpened, Gesture, Intent
from bci_assist.values.options import ScreenName
from bci_assist.values.scene import Scene


@dataclass(frozen=True)
class GoTo:
    screen: ScreenName
    by_looks: bool = False  # it ends a fallback to scanning, if that can be


Outcome = Action | GoTo
HOME = GoTo(ScreenName.POINTER)
POINTER_BY_LOOKS = GoTo(ScreenName.POINTER, by_looks=True)
SLEEP = GoTo(ScreenName.SLEEP)


class Screen:
    """It hears only of gestures that the person made while in control."""

    offers_choices = False
    gives_input = True  # so it waits while a hand is on the mouse
    steers = False  # looks move the pointer
    at_edges = False  # its stimuli are those that the LED frame can show
    reads_gaze = False  # it needs `Gaze` in place of the usual readings
    synchrony_at: tuple[float, ...] = ()  # frequencies that it needs `Synchrony` for, in place of the usual readings

    def __init__(self, context: ControlContext) -> None:
        self.context = context

    @property
    def next_hold(self) -> str:
        """What a held blink would do now, in a few words."""
        raise NotImplementedError

    def enter(self, t: float, invited: bool = False) -> None:
        """It has come up, by the person's choice if `invited`, or must start again: no earlier evidence counts."""

    def leave(self) -> list[Action]:
        return []

    def handle(self, intent: Intent) -> list[Outcome]:
        return []

    def advance(self, t: float) -> list[Outcome]:
        return []

    def scene(self, t: float) -> Scene:
        """`t` is the display's time, which runs a little ahead of the signal's."""
        raise NotImplementedError


def is_gesture(intent: Intent, gesture: Gesture) -> bool:
    return isinstance(intent, EyesOpened) and intent.gesture is gesture
