"""Sleep, the call for help, and blink-only access."""

import sys

import pytest

from bci_assist.daemon.engine import Engine
from bci_assist.daemon.status import describe
from bci_assist.desktop.audio.siren import Siren
from bci_assist.profiles.layouts import usable_layout
from bci_assist.profiles.store import Profile
from bci_assist.recordings.edf.reader import read_edf
from bci_assist.simulation.behaviour.choosing import DesktopUser
from bci_assist.simulation.behaviour.typist import Typist
from bci_assist.simulation.virtual import FULL_HD, VirtualDesktop
from bci_assist.values.actions import Alarm
from bci_assist.values.desktop import PointerContext, UiSnapshot, Widget
from bci_assist.values.eeg import Chunk
from bci_assist.values.geometry import Point, Rect
from bci_assist.values.intents import Gesture, SignalChange
from support.bench import FREQUENCIES, START, Bench
from support.data import DATA, needs_data
from support.live import wait_for
from support.scenario import Scenario


@pytest.fixture
def asleep():
    bench = Bench(rate=8)
    bench.read(1)
    bench.from_menu("sleep")
    return bench


def test_waking_takes_a_long_closure_and_then_a_hold_in_time(asleep):
    for wrong in (
        [asleep.hold, asleep.hold],
        [asleep.close_long, asleep.hold],  # too soon, as in dozing off
        [asleep.close_long, lambda: asleep.read(9), asleep.hold],
        [asleep.close_long, lambda: asleep.read(1.5), lambda: asleep.hold(gesture=Gesture.BLINK, seconds=0.1)],
        [asleep.close_long, lambda: asleep.read(1.5), lambda: asleep.hold(gesture=Gesture.REST), asleep.hold],
    ):
        for step in wrong:
            step()
        asleep.read(10, ("left",), left=1)
        assert (asleep.controller.screen_name, asleep.scene.targets) == ("sleep", ())
    asleep.read(1)
    asleep.from_menu("wake")
    assert (asleep.controller.asleep, asleep.moved, asleep.desktop.clicks) == (False, (0, 0), [])


def test_help_can_be_called_from_sleep_outlasts_the_signal_and_ends_with_a_hand(asleep):
    asleep.from_menu("help")
    asleep.from_menu("keep-calling")
    asleep.perform(asleep.controller.note_silence("no samples"))
    assert (asleep.scene.panels[0].text, asleep.desktop.others) == ("I need help", [Alarm(on=True)])
    asleep.desktop.move_by_hand(Point(3, 3))
    asleep.perform(asleep.controller.note_pointer(asleep.desktop.pointer()))
    assert (asleep.controller.screen_name, asleep.desktop.others[-1]) == ("sleep", Alarm(on=False))


def test_after_the_hotkey_the_eyes_can_call_for_help_but_not_restart_the_flicker_at_once(asleep):
    asleep.controller.sleep(unwakeable_s=60)
    asleep.controller.sleep()
    offered = []
    for wait in (1, 60):
        asleep.read(wait)
        asleep.close_long()
        offered.append([target.name for target in asleep.scene.targets])
    assert offered == [["help"], ["wake", "help"]]


def test_help_can_be_called_when_only_the_ssvep_electrodes_have_failed():
    bench = Bench(rate=8)
    bench.tell(SignalChange(0, "flat"))
    bench.read(2)
    bench.from_menu("help")
    assert bench.desktop.others == [Alarm(on=True)]


def test_it_goes_to_sleep_when_idle_and_false_starts_do_not_keep_it_awake():
    bench = Bench(changes={"access.idle_min": 1}, rate=8)
    for _ in range(2):
        bench.read(50)
        bench.looks("up", 3)
    bench.read(50)
    assert not bench.controller.asleep
    bench.looks("down", 1)
    bench.read(10)
    assert bench.controller.asleep


def test_the_carers_command_runs_once_for_each_call_and_no_shell_reads_it(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    calls = tmp_path / "calls"
    siren = Siren(
        tmp_path, f"""{sys.executable} -c "import sys; print(sys.argv[2], file=open(sys.argv[1], 'a'))" {calls} $HOME"""
    )
    siren.start()
    siren.start()
    assert wait_for(lambda: calls.exists() and calls.read_text()) == "$HOME\n"
    siren.close()


@needs_data
@pytest.mark.parametrize("path", sorted(DATA.glob("natural/*/*.edf")), ids=lambda path: path.parent.name)
def test_real_ordinary_blinking_never_wakes_it(path):
    recording, desktop = read_edf(path), VirtualDesktop(Point(9, 9))
    engine, screens = Engine(Profile(asleep=True), recording.info, FULL_HD, desktop), set()
    for start in range(0, len(recording.samples), 16):
        engine.feed(Chunk(start, recording.samples[start : start + 16], start / recording.info.rate))
        engine.note_shown(engine.scene(engine.t).highlight, engine.t)
        screens.add(engine.controller.screen_name)
    assert screens == {"sleep"}
    assert sum(event["event"] == "blink" for event in engine.take_events()) > 10


def test_by_blinks_alone_the_person_clicks_types_sleeps_and_wakes_and_nothing_flickers():
    world = Scenario({"access.blink_only": True, "channels.blink": ["Fp1"]})
    button, blank = Rect(1200, 300, 24, 24), Rect(100, 900, 60, 60)
    world.desktop.on_screen = UiSnapshot(
        (Widget(PointerContext.BUTTON, button), Widget(PointerContext.BUTTON, Rect(50, 50, 80, 24)))
    )

    def work(person):
        user = DesktopUser(person, scanning=True)
        yield from user.choose_way_to(button)
        yield from user.click()
        yield from user.from_menu("grid")
        yield from user.choose_way_to(blank)
        yield from user.click()
        yield from Typist(person, usable_layout("en")[0], scanning=True).type("hi")
        yield from user.from_menu("sleep")
        assert describe(world.engine)["state"] == "asleep"
        yield from user.wake()

    world.person.begin(work)
    while world.person.busy and world.t < 300:
        world.frame()
        assert not any(target.hz for target in world.screen.scene.targets)
    assert not world.person.busy
    assert [goal.contains(point) for goal, (_, point) in zip((button, blank), world.desktop.clicks, strict=True)] == [
        1,
        1,
    ]
    assert (world.desktop.text.strip(), describe(world.engine)["state"]) == ("hi", "awake")


def test_asleep_no_look_hold_or_nearby_control_moves_the_pointer():
    bench = Bench(widgets=[Widget(PointerContext.BUTTON, Rect(START.x + 8, START.y - 10, 40, 20))])
    bench.perform(bench.controller.sleep())
    for direction in FREQUENCIES:
        bench.looks(direction, 2)
        bench.hold()
        assert (bench.moved, bench.desktop.clicks) == ((0, 0), [])
    bench.perform(bench.controller.wake())
    bench.looks("down", 2)
    assert bench.moved[1] > 0
