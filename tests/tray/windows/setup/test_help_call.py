"""The wizard has the carer hear the call for help, and teaches it."""

import pytest
from bci_assist_tray.windows.setup.help_call import call_instructions

from bci_assist.desktop.audio.siren import PITCHES_HZ
from bci_assist.profiles.settings import Settings
from bci_assist.profiles.store import ProfileStore
from support import sound, widgets, wizard_steps
from support.widgets import answer, press, until, words
from support.wizard_steps import goes_on, set_up_as_far_as

pytestmark = pytest.mark.only_on("linux", because="elsewhere it would sound from the real loudspeaker")
show, wizard, no_sound, loudspeaker = widgets.show, wizard_steps.wizard, sound.no_sound, sound.loudspeaker
PAGE = "The call for help"


def test_the_real_call_is_played_without_its_command_and_only_then_can_be_confirmed(wizard, loudspeaker, tmp_path):
    ProfileStore().create("Ann")
    ProfileStore().change("Ann", {"help.command": f"touch {tmp_path / 'ran'}", "help.run_command": True})
    page = set_up_as_far_as(wizard, PAGE)
    assert not page.heard.isEnabled() and not loudspeaker()
    said = answer("Go back")
    assert not goes_on(wizard)
    assert "have not heard" in said[0]
    press(wizard, "&Play the call")
    until(page.heard.isEnabled)
    assert set(PITCHES_HZ) <= loudspeaker() and not (tmp_path / "ran").exists()
    page.heard.click()
    assert goes_on(wizard)


def test_with_no_sound_it_gives_the_cause_and_cannot_be_confirmed(wizard, no_sound):
    page = set_up_as_far_as(wizard, PAGE)
    press(wizard, "&Play the call")
    until(lambda: "cannot be heard" in page.message.text())
    assert not page.heard.isEnabled()


def test_it_teaches_the_persons_own_durations_and_the_alert(wizard):
    ProfileStore().create("Ann")
    ProfileStore().change("Ann", {"gestures.long_closure_s": 3.5, "help.alert_after_s": 45})
    set_up_as_far_as(wizard, PAGE)
    assert all(
        part in words(wizard) for part in ("close the eyes for 4 s, 3 times", "for 45 s", "Take the headset off")
    )
    assert "its row is blue" in call_instructions(Settings.model_validate({"access": {"blink_only": True}}))[0]


def test_without_an_electrode_by_the_eyes_it_says_that_the_person_cannot_call(wizard):
    page = set_up_as_far_as(wizard, "Where is each electrode?", labels=("Oz",))
    answer("&Go on without clicking")
    assert goes_on(wizard) and wizard.currentPage() is not page
    wizard_steps.skip_to(wizard, PAGE)
    assert "cannot call for help" in words(wizard) and "To call:" not in words(wizard)
