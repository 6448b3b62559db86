"""Publishes cues and selections as an LSL marker stream, for programs such as LabRecorder."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from bci_assist.daemon.engine import Engine
from bci_assist.decoders.events import Event
from bci_assist.profiles.home import runtime_folder
from bci_assist.profiles.settings import AmplifierSettings
from bci_assist.sources.lsl.config import configure_lsl
from bci_assist.values.options import ScreenName
from bci_assist.values.scene import Scene, TargetMark

if TYPE_CHECKING:
    from bci_assist.sources.lsl.markers import MarkerOutlet

# On these screens a target's name would reveal what the person types, or what their windows are.
_PRIVATE_SCREENS = (ScreenName.KEYBOARD, ScreenName.SWITCH_WINDOW)


class MarkerPublisher:
    """Sends a marker whenever something new is shown or decoded, if the profile asks for markers."""

    def __init__(self) -> None:
        self._outlet: MarkerOutlet | None = None
        self._showing: set[str] = set()

    def use(self, source: AmplifierSettings) -> None:
        if not source.lsl_markers:
            self.close()
        elif not self._outlet:
            configure_lsl(runtime_folder(), network=source.lsl_network)
            from bci_assist.sources.lsl.markers import MarkerOutlet

            self._outlet = MarkerOutlet()

    def note(self, engine: Engine, scene: Scene, events: Iterable[Event], clock: float) -> None:
        if not self._outlet:
            return
        showing = _on_show(engine, scene)
        for text in sorted(showing - self._showing):
            self._outlet.push(text.partition("#")[0], clock)
        self._showing = showing
        for event in events:
            if event["event"] == "look":
                self._outlet.push(f"decoded look {event['hz'] or 'none'}", engine.clock_at(event["t"]))
            elif "onset" in event:
                self._outlet.push(f"decoded {event['event']}", engine.clock_at(event["onset"]))

    def close(self) -> None:
        if self._outlet:
            self._outlet.close()
        self._outlet = None


def _on_show(engine: Engine, scene: Scene) -> set[str]:
    """Returns the markers for what is on the screen. A suffix after # only makes a repeated marker distinct."""
    screen = engine.controller.screen_name
    showing = {f"screen {screen}"}
    if cue := getattr(engine.controller.screen, "cue", ""):
        showing.add(cue)
    elif scene.highlight:
        showing.add(f"highlight#{scene.highlight}")
    if scene.clicked:
        showing.add(f"click#{scene.clicked}")
    chosen = (target.name for target in scene.targets if target.mark is TargetMark.CHOSEN)
    return showing | {"selected" if screen in _PRIVATE_SCREENS else f"selected {name}" for name in chosen}
