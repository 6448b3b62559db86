"""The answers about flicker are recorded as they were given, and reported as they were recorded."""

import pytest
from bci_assist_tray.windows.setup.wizard import Wizard

from bci_assist.profiles.store import ProfileStore
from bci_assist.report.sections.summary import flicker_verdict
from support import widgets

show = widgets.show
YES, NO, NOT_SURE = range(3)


@pytest.fixture
def store():
    store = ProfileStore()
    store.create("Ann")
    store.change("Ann", {"safety.flicker_consent": True})
    return store


@pytest.mark.parametrize(
    ("clicked", "stored", "reason"),
    [
        ((NO, NO, NO, NOT_SURE), ["no", "no", "no", "not-sure"], "“Not sure” about someone else who sees the screen."),
        ((None, None, YES, None), ["not-asked", "not-asked", "yes", "not-asked"], "“Yes” about epilepsy in the"),
    ],
)
def test_the_wizard_records_each_answer_and_rules_out_flicker(show, store, clicked, stored, reason):
    wizard = show(lambda: Wizard("Ann"))
    wizard.next()
    for question, number in zip(wizard.currentPage().questions, clicked, strict=True):
        if number is not None:
            question.choices.button(number).click()
    wizard.next()
    wizard.cancel()
    settings = store.load("Ann").settings
    assert [answer for _, answer in settings.screening] == stored
    assert (settings.safety.photosensitive, settings.safety.flicker_consent) == (True, False)
    assert f"the answer was {reason}" in flicker_verdict(settings)


def test_an_answer_by_command_rules_out_flicker_until_that_is_lifted_on_purpose(cli, store):
    assert cli("profile", "set", "Ann", "screening.seizures", "no")[0] == 0
    assert not store.load("Ann").settings.blinks_alone
    assert cli("profile", "set", "Ann", "screening.onlookers", "Not sure")[0] == 0
    cli("profile", "restore", "Ann")
    settings = store.load("Ann").settings
    assert (settings.blinks_alone, settings.screening.onlookers) == (True, "not-sure")

    cli("profile", "set", "Ann", "safety.photosensitive", "false")
    cli("profile", "set", "Ann", "pointer.speed", "2")
    assert "does not rule out flicker, although" in flicker_verdict(store.load("Ann").settings)
    assert "'not-sure'" in cli("profile", "set", "Ann", "screening.family", "perhaps")[2]
