"""Control alone, fed with made-up intents."""

import pytest

from bci_assist.values.geometry import Point
from bci_assist.values.intents import EyesClosed, EyesOpened, Gesture, SignalChange
from bci_assist.values.options import PointerMode
from support.bench import Bench


@pytest.mark.parametrize(
    ("mode", "expected"),
    [(PointerMode.DISCRETE, (60, -60)), (PointerMode.ANALOGUE, (120 - 30, -180)), (PointerMode.COMBINED, (120, -180))],
)
def test_one_second_in_each_of_the_papers_modes(mode, expected):
    bench = Bench(mode)
    bench.read(1, detected=("right", "up"), right=0.4, up=0.6, left=0.1)
    assert bench.moved == expected


def test_the_pointer_stops_at_the_edge_and_leaves_it_at_once():
    bench = Bench()
    bench.read(3, ("left",), left=1)
    assert bench.desktop.position.x == 0
    bench.read(0.1, ("right",), right=1)
    assert bench.desktop.position.x == 30


def test_going_back_reaches_the_end_of_the_look_and_never_an_earlier_one():
    bench = Bench()
    bench.read(2, ("right",), right=1)
    bench.read(0.5, ended_at=1.5)
    assert bench.moved == (450, 0)
    bench.read(0.5, ("down",), down=1)
    bench.read(0.5, ended_at=1.9)
    assert bench.moved == (450, 0)


def test_the_click_lands_at_the_onset_though_the_closure_was_noticed_late():
    bench = Bench()
    bench.read(1.1, ("right",), right=1)
    bench.tell(EyesClosed(bench.t, 1.0))
    bench.read(0.7, ("right",), right=1)
    assert bench.moved == (330, 0)
    bench.tell(EyesOpened(bench.t, 1.0, 0.8, Gesture.HOLD))
    assert bench.desktop.clicks == [("left", Point(800, 500))]


def test_a_hand_pauses_eye_control_and_going_back_never_undoes_its_move():
    bench = Bench()
    bench.read(1, ("right",), right=1)
    bench.desktop.move_by_hand(Point(10, 10))
    bench.read(1, ("right",), right=1)
    bench.read(1, ended_at=0.5)
    assert bench.desktop.position == (10, 10)
    bench.read(1, ("right",), right=1)
    assert bench.desktop.position == (310, 10)


@pytest.mark.parametrize("interruption", ["none", "hand", "sleep", "fault", "silence"])
def test_a_hold_clicks_only_if_nothing_interrupted_it(interruption):
    bench = Bench()

    def interrupt():
        if interruption == "hand":
            bench.desktop.move_by_hand(Point(10, 10))
        if interruption == "fault":
            bench.tell(SignalChange(bench.t, "flat"))
        if interruption == "silence":
            bench.controller.note_silence("no samples")
        if interruption == "sleep":
            bench.controller.sleep()
        bench.read(0.05)
        bench.controller.wake()
        bench.tell(SignalChange(bench.t, None))

    bench.read(1)
    bench.hold(interrupt)
    assert len(bench.desktop.clicks) == (interruption == "none")


def test_a_reading_that_is_not_renewed_stops_moving_the_pointer():
    bench = Bench()
    bench.read(0.1, ("right",), right=1)
    bench.t = 60
    bench.tell()
    assert bench.moved == (30, 0)
