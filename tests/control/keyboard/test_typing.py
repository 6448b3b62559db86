"""Typing, by the simulated person through the whole product on the virtual clock."""

import logging
from dataclasses import replace

import pytest

from bci_assist.daemon.status import describe
from bci_assist.profiles.layouts import usable_layout
from bci_assist.profiles.store import ProfileStore
from bci_assist.simulation.behaviour.choosing import Picker
from bci_assist.simulation.behaviour.typist import Typist
from bci_assist.simulation.person.head import PEOPLE
from bci_assist.simulation.tasks.typing import practise, recorded_foreheads, stray_selections, type_sentences
from bci_assist.values.actions import Learn
from bci_assist.values.desktop import FieldKind
from bci_assist.values.geometry import Point
from support.data import DATA, needs_data
from support.scenario import Scenario


def typist(world):
    return Typist(world.person, usable_layout("en")[0])


@pytest.mark.slow
def test_the_person_opens_it_types_and_leaves_by_eye_and_nothing_is_logged(caplog):
    caplog.set_level(logging.DEBUG)
    world = Scenario(who="median", store=ProfileStore())
    pointer = world.pointer
    assert world.run(lambda _: typist(world).type("Ask Quig for 2 pens."), 200)
    assert (world.desktop.text.rstrip(), describe(world.engine)["screen"]) == ("Ask Quig for 2 pens.", "keyboard")
    world.closes_eyes(2.7)
    assert (describe(world.engine)["screen"], world.pointer, world.desktop.clicks) == ("pointer", pointer, [])
    assert "Quig" in ProfileStore().words("default")["words"]
    assert "Quig" not in caplog.text + str(world.events)


@pytest.mark.slow
def test_a_learnt_word_is_offered_in_the_next_run_until_it_is_erased(cli):
    def offers_it():
        world = Scenario(store=ProfileStore())
        world.engine.controller.go("keyboard")
        type_sentences(world, ["zb"])
        world.wait(0.5)
        return "word:Zbigniew" in world.screen.targets()

    keyboards = Scenario(store=ProfileStore()).engine.keyboards
    keyboards.prepare()
    keyboards.keep(Learn("I saw Zbigniew today."))
    assert offers_it()
    assert cli("profile", "forget", "default")[0] == 0
    assert not offers_it()

    cli("profile", "set", "default", "keyboard.learn", "off")
    keyboards.use_settings(ProfileStore().load("default").settings.keyboard)
    keyboards.keep(Learn("I saw Zbigniew today."))
    assert ProfileStore().words("default") is None


def test_damaged_words_are_left_alone_and_the_keyboard_still_works(home):
    ProfileStore().save_words("default", {})
    (path := home / "profiles/default/words.json").write_text("{ oops")
    engine = Scenario(store=ProfileStore()).engine
    engine.controller.go("keyboard")
    engine.keyboards.keep(Learn("Some new words."))
    assert path.read_text() == "{ oops"
    assert "words.json is damaged" in describe(engine)["notices"][0]
    assert "word:I" in [target.name for target in engine.controller.scene().targets]


def test_in_a_password_field_the_screen_never_marks_the_key(world):
    world.engine.controller.go("keyboard")
    world.desktop.open_field(FieldKind.PASSWORD)
    me = typist(world)
    world.person.begin(lambda _: me.press("k"))
    while not world.desktop.text and world.t < 60:
        world.frame()
    for _ in range(30):
        world.frame()
        assert world.screen.chosen() is None
    assert (world.desktop.text, world.screen.scene.panels[1].text) == ("k", "•")


@pytest.mark.parametrize("interruption", ["sleep", "hand", "fault"])
def test_nothing_is_typed_while_the_person_is_not_in_control(world, interruption):
    world.engine.controller.go("keyboard")
    if interruption == "sleep":
        world.engine.controller.sleep()
    if interruption == "fault":
        world.amplifier = lambda samples: samples * ([0] * 8 + [1, 1])
    world.person.begin(lambda me: Picker(me).pick("e"))
    for _ in range(900):
        if interruption == "hand":
            world.desktop.move_by_hand(Point(9, 9))
        world.frame()
    assert world.desktop.text == ""


@pytest.mark.slow
def test_cued_practice_on_the_papers_keyboard_reports_both_rates_and_measures_the_reaction():
    world = Scenario(who=replace(PEOPLE["strong"], blinks_per_minute=0, reaction_s=0.4), store=ProfileStore())
    result = practise(world, "cue", "paper")
    assert (result["selections"], result["finished"], world.desktop.text) == (23, True, "")
    assert result["accuracy_pct"] > 90
    assert result["itr_bits_per_min"] / result["itr_without_pauses_bits_per_min"] == pytest.approx(3.2 / 4.6, abs=0.03)
    assert ProfileStore().load("default").calibration.reaction.mean_s == pytest.approx(0.4, abs=0.04)
    assert describe(world.engine)["screen"] == "pointer"


def test_in_free_practice_a_held_blink_marks_a_mistake_and_a_long_closure_ends_it(world):
    world.engine.controller.go("practice", world.engine.keyboards.practice("free", "en"))
    world.wait(0.1)
    world.run(lambda me: Picker(me).pick("h"))
    world.run(lambda me: Picker(me).pick("i"))
    world.closes_eyes(1)
    world.closes_eyes(2.7)
    result = next(event for event in world.events if event["event"] == "practice")
    assert (result["selections"], result["right"], result["finished"]) == (2, 1, False)


@needs_data
def test_ten_minutes_of_real_blinks_while_looking_elsewhere_type_at_most_one_character():
    forehead = recorded_foreheads(sorted(DATA.glob("natural/*/test-*.edf")))[-600 * 256 :]
    world = Scenario(who="median")
    assert len(stray_selections(world, Point(960, 800), forehead - forehead[0])) <= 1
    assert sum(event["event"] == "blink" for event in world.events) > 150
