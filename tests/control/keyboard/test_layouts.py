"""Layout files as carers edit them, and where their keys end up."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_assist.control.context import ControlContext
from bci_assist.control.keyboard.screen import KeyboardRules, KeyboardScreen
from bci_assist.control.rules import ControlRules
from bci_assist.errors import UserError
from bci_assist.profiles.layout_file import parse_layout
from bci_assist.profiles.layouts import layout_file, usable_layout
from bci_assist.stimuli.appearance import flickering_parts
from bci_assist.values.desktop import Focus
from bci_assist.values.geometry import Rect
from bci_assist.values.keys import KeyboardLayout
from bci_assist.values.stimulus import stimuli_by_name
from support.bench import FREQUENCIES
from support.flicker import display, most_flashing_pixels

ENGLISH = layout_file("en").read_text()


def opened(layout, screen):
    keyboard = KeyboardScreen(
        ControlContext(ControlRules(stimuli_by_name(FREQUENCIES)), screen), KeyboardRules(), layout, None
    )
    keyboard.enter(0)
    return keyboard


@pytest.mark.parametrize(("width", "height", "scale"), [(1024, 768, 1), (1920, 1080, 1), (2560, 1440, 1.5)])
@pytest.mark.parametrize("name", ["en", "de", "paper"])
def test_every_page_is_within_the_flash_limit_with_its_neighbours(name, width, height, scale):
    layout, screen = usable_layout(name)[0], display(width, height, scale)
    for page in layout.pages.values():
        targets = opened(KeyboardLayout({"one": page}, frequencies=layout.frequencies), screen).scene(0).targets
        parts = [part for target in targets for part in flickering_parts(target.rect, target.checkered)]
        flashing = most_flashing_pixels(parts, screen.screen, (int(341 * scale), int(256 * scale)))
        assert 5000 * scale**2 < flashing <= 21_824 * scale**2
        assert all(screen.screen.overlap(t.cap) == t.cap.width * t.cap.height for t in targets)


@given(st.lists(st.integers(0, 1060).filter(lambda y: abs(y - 530) > 30), min_size=1, max_size=4))
def test_the_keyboard_keeps_off_the_caret(lines):
    keyboard = opened(usable_layout("en")[0], display(1920, 1080))
    for y in lines:
        keyboard.context.observe(focus=Focus(caret=(caret := Rect(300, y, 2, 20))))
        keyboard.advance(0)
        assert not any(panel.rect.overlap(caret) for panel in keyboard.scene(0).panels)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("m space .", "m spase .", "no key called spase. Did you mean space?"),
        ("q w e r", "qwer", "Put spaces between keys"),
        ("a s d f", "a s d q", "q is on this page twice"),
        ("1 2 3 4", "1 2 3 4 a b c d e f", "at most 6 rows of 14 keys"),
        ("ctrl+o ctrl+n", "strg+o ctrl+n", "no key called strg+o"),
        ("speak page:more", "speak page:mroe", "Did you mean more?"),
        ("stay = true", "stay = 'yes'", "true or false"),
        ("stay = true", "stya = true", "Did you mean stay?"),
        ("[pages.accents]", "[pages.accents", "not valid TOML"),
        ("[labels]", "[pages.trap]\nkeys = 'a b'\n[labels]", "no way back. Add the key page:letters"),
        ('"Save"', "5", "one line of text"),
        ("version = 1", "version = 2", "newer"),
    ],
)
def test_a_broken_file_is_refused_with_its_line_and_cause_and_the_last_good_one_stays(cli, old, new, cause):
    path = Path(cli("layout", "copy", "en")[1].strip())
    path.write_text(ENGLISH.replace("Thank you.", "Ta."))
    good = usable_layout("en")[0]
    assert "Ta." in good.phrases

    path.write_text(ENGLISH.replace(old, new, 1))
    line = ENGLISH.count("\n", 0, ENGLISH.index(old)) + 1
    layout, problem = usable_layout("en")
    assert layout == good
    for message in (
        problem,
        cli("layout", "check", "en")[2],
        cli("profile", "set", "default", "keyboard.layout", "en")[2],
    ):
        assert f"{path}, line {line}: " in message
        assert cause in message


def test_flicker_that_the_screen_cannot_show_is_refused(cli):
    path = Path(cli("layout", "copy", "paper", "--as", "fast")[1].strip())
    path.write_text(path.read_text().replace('"10" =', '"45" ='))
    layout, problem = usable_layout("fast", refresh_hz=60)
    assert not layout.frequencies
    assert "cannot show a frequency of 45 Hz" in problem


def test_a_layout_that_was_never_good_gives_way_to_a_shipped_one():
    layout, problem = usable_layout("../nowhere")
    assert layout == usable_layout("en")[0]
    assert "Choose from: de, en, es, fr, paper" in problem


@given(place=st.integers(0, len(ENGLISH)), cut=st.integers(0, 30), junk=st.text("'\"[]=+:.\n #aé1", max_size=3))
def test_any_slip_gives_a_layout_or_a_plain_error(place, cut, junk):
    try:
        assert parse_layout(ENGLISH[:place] + junk + ENGLISH[place + cut :], "file").pages
    except UserError as error:
        assert str(error).startswith("file, line ")
