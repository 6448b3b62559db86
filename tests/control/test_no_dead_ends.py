"""Every state that control can reach has a way back by eye."""

import copy
from functools import partial

import pytest

from bci_assist.stimuli.gate import flicker_refusal
from bci_assist.values.actions import Alarm
from bci_assist.values.desktop import PointerContext, Widget, Window
from bci_assist.values.gaze import PAPER_LIGHTS
from bci_assist.values.geometry import Rect
from bci_assist.values.intents import Gesture, Reliability, SignalChange
from support.bench import Bench
from support.painting import is_drawn

WIDGETS = [
    Widget(PointerContext.BUTTON, Rect(700, 490, 24, 24)),
    Widget(PointerContext.SCROLLBAR, Rect(900, 100, 14, 800)),
]
WINDOWS = [Window(1, "editor", "Notes", Rect(0, 0, 1000, 1000))]
# One of each kind: the other characters, cells and controls lead where these do.
KEYS = {"a", "shift", "enter", "undo", "page:more", "page:letters", "page:editing", "close", "ctrl+s", "left"}


def fault(bench):
    bench.tell(SignalChange(bench.t, "flat"))
    bench.read(1)
    bench.tell(SignalChange(bench.t, None))
    bench.read(0.25)


def doubt(bench):
    """It lasts, so that the scanning that takes over stays."""
    bench.tell(Reliability(bench.t, "the signal is noisy"))
    bench.read(2)


def idle(bench):
    bench.t += 700
    bench.read(0.25)


BY_EYE = {
    "hold": Bench.hold,
    "long closure": Bench.close_long,
    "rest": partial(Bench.hold, gesture=Gesture.REST, seconds=0.5),
    "look": partial(Bench.looks, direction="right", seconds=0.5),
}
BY_OTHERS = {
    "hand": lambda bench: bench.put(905, 500),
    "fault": fault,
    "doubt": doubt,
    "idle": idle,
    "sleep command": lambda bench: bench.perform(bench.controller.sleep()) or bench.read(1),
}


def choices(bench):
    if bench.controller.screen.__class__.__name__ in (
        "SteerScreen",
        "GazeScreen",
        "HopScreen",
        "ZoomScreen",
        "ScrollScreen",
    ):
        return []
    names = {target.name.partition(":")[0]: target.name for target in bench.scene.targets}
    if bench.controller.screen_name == "keyboard":
        return [target.name for target in bench.scene.targets if target.name in KEYS]
    return list(names.values())


def state_of(bench):
    controller, context = bench.controller, bench.context
    kinds = frozenset(
        name.partition(":")[0] if controller.screen_name != "keyboard" else name for name in choices(bench)
    )
    remark = bench.scene.panels[1].side_text if controller.screen_name == "keyboard" else ""
    # These matter on the pointer screen alone. Elsewhere they are only carried along.
    pointing = (
        (context.method, context.clicks.next, context.hover.context) if controller.screen_name == "pointer" else ()
    )
    return (
        controller.screen_name,
        controller.asleep,
        not context.access.steers,
        kinds,
        "Shift" in remark,
        bench.desktop.pressed_at is None,
        pointing,
    )


def is_home(bench):
    alarms = [action.on for action in bench.desktop.others if isinstance(action, Alarm)]
    quiet = not alarms or not alarms[-1]
    return bench.controller.screen_name == "pointer" and bench.desktop.pressed_at is None and quiet


@pytest.mark.parametrize("blink_only", [False, True])
def test_from_every_state_the_eyes_alone_lead_back_to_the_pointer_with_nothing_held(blink_only):
    first = Bench(
        changes={"access.blink_only": blink_only}, widgets=WIDGETS, windows=WINDOWS, rate=4, gaze_between=PAPER_LIGHTS
    )
    first.read(1)
    shared = (first.context.rules, first.context.ui_snapshot, first.context.display, first.keyboard._layout)
    seen, leads_to, queue = {state_of(first): first}, {}, [first]
    for bench in queue:
        by_eye = BY_EYE | {name: partial(Bench.choose, name=name) for name in choices(bench)}
        leads_to[state_of(bench)] = exits = set()
        for name, step in (by_eye | BY_OTHERS).items():
            step(after := copy.deepcopy(bench, {id(value): value for value in shared}))
            after.context.steering._history.clear()  # only to keep the copies small
            assert (after.desktop.pressed_at is None) == (after.context.clicks.dragging_from is None)
            assert after.desktop.pressed_at is None or after.controller.screen_name == "pointer"
            assert not (blink_only or after.controller.asleep) or not any(t.hz for t in after.scene.targets)
            assert flicker_refusal(after.scene, after.context.display, consent=not blink_only) == ""
            if name in by_eye:
                exits.add(state_of(after))
            if state_of(after) not in seen:
                seen[state_of(after)] = after
                queue.append(after)

    safe = {state for state, bench in seen.items() if is_home(bench)}
    while more := {state for state, exits in leads_to.items() if exits & safe} - safe:
        safe |= more
    assert set(seen) - safe == set()
    screens = {"pointer", "menu", "keyboard", "scroll", "grid", "zoom", "switch-window", "sleep", "help"}
    assert {state[0] for state in seen} == screens
    assert any(bench.desktop.pressed_at for bench in seen.values())
    assert [state for state, bench in seen.items() if not is_drawn(bench.scene, bench.context.display)] == []
