"""Runs control alone, on made-up intents."""

from dataclasses import replace

from bci_assist.control.choosing.protocol import Highlight
from bci_assist.control.context import ControlContext
from bci_assist.control.controller import Controller
from bci_assist.control.keyboard.screen import KeyboardRules, KeyboardScreen
from bci_assist.daemon.rules import control_rules
from bci_assist.profiles.layouts import usable_layout
from bci_assist.signals.roles import ChannelRoles
from bci_assist.simulation.virtual import FULL_HD, VirtualDesktop
from bci_assist.values.desktop import UiSnapshot
from bci_assist.values.geometry import Point
from bci_assist.values.intents import EyesClosed, EyesOpened, Gesture, HighlightShown, SsvepEstimate
from bci_assist.values.options import PointerMode
from support.scenario import profile_with

FREQUENCIES = {"up": 10.0, "down": 15.0, "left": 12.0, "right": 8.57}
START = Point(500, 500)


class ScriptedChooser:
    """Makes whichever choice the test names. Other tests choose by real looks and blinks."""

    wanted = None

    def offer(self, choices, begin, invited=False):
        self.wanted = None

    def highlight(self, t) -> Highlight | None:
        return None

    def handle(self, intent):
        pass

    def decide(self, t):
        wanted, self.wanted = self.wanted, None
        return wanted


class ScriptedContext(ControlContext):
    def use_reaction(self, reaction):
        super().use_reaction(reaction)
        self.access.chooser = ScriptedChooser()


class Bench:
    def __init__(
        self,
        mode=PointerMode.COMBINED,
        changes=None,
        display=FULL_HD,
        widgets=(),
        windows=(),
        rate=60,
        gaze_between=None,
    ):
        profile = profile_with({"policy.desktop": mode.value, "pointer.ease_in_s": 0, **(changes or {})})
        rules = control_rules(profile, ChannelRoles((0,), (1,)))
        self.context = ScriptedContext(
            replace(rules, gaze=replace(rules.gaze, calibrated=gaze_between, radius=0.2)), display
        )
        self.context.observe(ui_snapshot=UiSnapshot(tuple(widgets), tuple(windows)))
        self.keyboard = KeyboardScreen(self.context, KeyboardRules(), usable_layout("en")[0], None)
        self.context.steering.place(START)
        self.controller = Controller(self.context, self._keyboard)
        self.desktop = VirtualDesktop(START)
        self.t, self._rate, self._highlight = 0.0, rate, 0

    def _keyboard(self):
        return self.keyboard

    def perform(self, actions):
        for action in actions:
            self.desktop.perform(action)

    def tell(self, *intents):
        self.perform(self.controller.step(self.t, intents, self.desktop.pointer()))
        if (number := self.scene.highlight) not in (0, self._highlight):
            self._highlight = number
            self.controller.note_shown(HighlightShown(self.t, number))

    def read(self, seconds, detected=(), ended_at=None, **strengths):
        for step in range(round(seconds * self._rate)):
            flags = tuple(name in detected for name in FREQUENCIES)
            levels = tuple(strengths.get(name, 0.0) for name in FREQUENCIES)
            reading = SsvepEstimate(self.t, flags, levels, None if step else ended_at)
            self.t += 1 / self._rate
            self.tell(reading)

    def looks(self, direction, seconds):
        self.read(seconds, (direction,), **{direction: 1})
        self.read(0.5)

    def hold(self, during=lambda: None, gesture=Gesture.HOLD, seconds=0.8):
        onset = self.t
        self.read(0.1)
        self.tell(EyesClosed(self.t, onset))
        during()
        self.read(seconds)
        self.tell(EyesOpened(self.t, onset, self.t - onset, gesture))

    def close_long(self):
        self.hold(gesture=Gesture.LONG_CLOSURE, seconds=2.5)

    def choose(self, name):
        names = [target.name for target in self.scene.targets]
        if self.controller.screen_name in ("sleep", "help"):
            while not self.scene.targets[names.index(name)].lit:
                self.read(0.25)
            self.read(0.25)
            self.hold()
        else:
            self.context.access.chooser.wanted = names.index(name)
        self.read(1)

    def from_menu(self, name):
        self.close_long()
        self.choose(name)

    def put(self, x, y):
        """Moves the pointer as a hand does, which then lets go."""
        self.desktop.move_by_hand(Point(x, y))
        self.read(2)

    @property
    def scene(self):
        return self.controller.scene()

    @property
    def pointer(self):
        return self.desktop.position

    @property
    def moved(self):
        return self.pointer.x - START.x, self.pointer.y - START.y
