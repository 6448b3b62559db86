"""Boards that print numbers, on a virtual clock. The contract test has one on a pty."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_assist.daemon.engine import Engine
from bci_assist.daemon.status import describe
from bci_assist.errors import UserError
from bci_assist.profiles.store import Profile
from bci_assist.simulation.behaviour.choosing import DesktopUser
from bci_assist.simulation.person.head import INFO, PEOPLE
from bci_assist.simulation.virtual import FULL_HD, VirtualWorld
from bci_assist.sources.protocol import SourceUnavailable
from bci_assist.sources.serial import number_board
from bci_assist.sources.serial.number_board import LONGEST_LINE, LineReader, NumberBoard, NumberSpec, parse_spec
from bci_assist.values.desktop import PointerContext, UiSnapshot, Widget
from bci_assist.values.geometry import Rect

PIECES = st.binary(max_size=30) | st.sampled_from([b"\n", b"\r\n512", b"\n-9e99", b"\nnan", b",1", b"a:", b"7" * 1100])


class Sketch:
    """A port, and its clock. It prints these lines over and over, and they come in bursts."""

    name = "COM3"

    def __init__(self, lines, rate):
        self.t, self._lines, self._rate, self._sent = 0.0, lines, rate, 0

    def read(self):
        self.t += 0.016
        first, self._sent = self._sent, int(self.t * self._rate)
        return b"".join(self._lines[n % len(self._lines)] + b"\r\n" for n in range(first, self._sent))


def connected(lines=(b"511", b"513"), rate=250, options=""):
    board, sketch = NumberBoard(parse_spec(f"COM3{options}")), Sketch(lines, rate)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(number_board, "now", lambda: sketch.t)
        return board, board.handshake(sketch)


@pytest.mark.parametrize(
    ("line", "row"),
    [
        (b"512", (512,)),
        (b" -1.5e2\t+3 ", (-150, 3)),
        (b"1, 2;3,", (1, 2, 3)),
        (b"left eye: 4 >raw=.5", (4, 0.5)),
        (b"EOG board v2", None),
        (b"51\xfe2", None),
    ],
)
def test_a_line_holds_numbers_and_their_names_and_the_first_may_be_torn(line, row):
    assert LineReader().feed(b"12\r\n" + line + b"\r\n34") == ([row] if row else [])


@given(st.lists(PIECES))
def test_any_bytes_give_the_same_lines_however_they_are_cut(pieces):
    reader = LineReader()
    rows = [row for piece in pieces for row in reader.feed(piece)]
    assert str(rows) == str(LineReader().feed(b"".join(pieces)))
    assert len(reader.unread) <= LONGEST_LINE


@given(st.lists(PIECES, min_size=1, max_size=6), st.lists(PIECES), st.sampled_from([0.5, 40, 250]))
def test_any_bytes_give_samples_or_a_remedy(opening, later, rate):
    with suppress(SourceUnavailable):
        board, info = connected(opening, rate)
        for piece in later:
            samples, numbers = board.decode(piece, 0.0)
            assert samples.shape == (len(numbers), len(info.labels))


@given(
    st.lists(
        st.text("aZ09 .-/=é", max_size=5)
        | st.sampled_from([",", ",rate=", ",baud=", ",uv=", ",labels=", "nan", "1e999"])
    )
)
def test_any_spec_is_understood_or_refused(pieces):
    with suppress(UserError):
        assert parse_spec("".join(pieces)).port


def test_a_spec_takes_every_option_and_names_a_wrong_one():
    spec = parse_spec("COM3, Baud=9600,rate=100,uv=2.5,labels=ms/VEOG")
    assert spec == NumberSpec("COM3", 9600, 100, 2.5, ("ms", "VEOG"))
    with pytest.raises(UserError, match=r"no option 'speed=9600'.*baud="):
        parse_spec("COM3,speed=9600")


@pytest.mark.parametrize(("printed", "given_on"), [(250, 250), (50, 100), (173, 173), (1000, 1000)])
def test_the_rate_is_measured_and_a_slow_one_is_raised(printed, given_on):
    _, info = connected(rate=printed)
    assert (info.rate, info.labels) == (pytest.approx(given_on, rel=0.01), ("VEOG",))


@pytest.mark.parametrize(
    ("board", "remedy"),
    [
        ({"rate": 0}, "prints nothing"),
        ({"lines": [b"\xf8\x80\x00"]}, "baud=9600"),
        ({"rate": 10}, "Change its sketch"),
        ({"options": ",rate=100"}, "about 250 lines a second. Correct rate=100"),
        ({"lines": [b"1,2"]}, "labels=VEOG/Ch2"),
    ],
)
def test_a_board_that_will_not_do_gets_its_remedy(board, remedy):
    with pytest.raises(SourceUnavailable, match=remedy):
        connected(**board)


def test_counts_are_scaled_and_a_line_that_lost_a_digit_is_no_blink():
    board, _ = connected(options=",uv=2")
    samples, _ = board.decode(b"512\n513\n51\n512\n511\n", 0.0)
    assert samples[:, 0] == pytest.approx([1024] * 5, abs=3)


@pytest.mark.parametrize("uv_a_count", [1, 4])
def test_one_channel_of_ten_bits_gives_blink_only_access_with_the_default_profile(uv_a_count):
    board, info = connected(rate=INFO.rate, options=",rate=256")

    def through_the_board(samples):
        counts = np.clip(512 + samples[:, INFO.labels.index("Fp1")] / uv_a_count, 0, 1023)
        return board.decode(b"".join(b"%.0f\r\n" % count for count in counts), 0.0)[0]

    world, button = VirtualWorld(Profile(), PEOPLE["strong"]), Rect(1200, 300, 24, 24)
    world.engine, world.amplifier = Engine(Profile(), info, FULL_HD, world.desktop), through_the_board
    world.frames_per_lump = 6
    world.desktop.on_screen = UiSnapshot(
        (Widget(PointerContext.BUTTON, Rect(50, 50, 80, 24)), Widget(PointerContext.BUTTON, button))
    )
    world.wait(6)
    assert describe(world.engine).items() >= {"state": "awake", "method": "scan", "clicking": True}.items()
    assert not any(target.hz for target in world.screen.scene.targets)

    def click_the_button(person):
        user = DesktopUser(person, scanning=True)
        yield from user.choose_way_to(button)
        yield from user.click()

    assert world.run(click_the_button, 60)
    assert [button.contains(point) for _, point in world.desktop.clicks] == [True]
