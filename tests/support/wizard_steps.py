"""Taking the set-up wizard through its pages, in this process."""

import pytest
from bci_assist_tray.widgets.command import CommandProcess
from bci_assist_tray.windows.setup.measuring import ElectrodesPage
from bci_assist_tray.windows.setup.wizard import Wizard

from support.widgets import answer

YES, NO, NOT_SURE = range(3)
AGREES, DECLINES = range(2)
# The question that Next brings up on a page whose work has not been done.
_SKIPPING = {
    "Check the electrodes": "&Go on anyway",
    "Calibrate": "&Go on without",
    "The call for help": "&Go on without",
}


@pytest.fixture
def wizard(show):
    wizard = show(lambda: Wizard("Ann"))
    yield wizard
    wizard.cancel()
    for command in wizard.findChildren(CommandProcess):
        command.end()


def goes_on(wizard):
    before = wizard.currentId()
    wizard.next()
    return wizard.currentId() > before


def answer_safety(wizard, answers=(NO,) * 4, consent=AGREES):
    assert goes_on(wizard)
    page = wizard.currentPage()
    for question, number in zip((*page.questions, page.consent), (*answers, consent), strict=True):
        if number is not None:
            question.choices.button(number).click()
    return page


def connect_to(wizard, labels, spec="file:none.edf"):
    """As the amplifier's page does once one has answered."""
    wizard.draft.labels = labels
    wizard.currentPage()._connected = True
    wizard.currentPage().spec.setText(spec)
    wizard.draft.answers["source.spec"] = spec
    assert goes_on(wizard)
    return wizard.currentPage()


def set_up_as_far_as(wizard, name, spec="file:none.edf", labels=("Oz", "Fp1")):
    """From the first page, with consent to flicker."""
    answer_safety(wizard)
    assert goes_on(wizard)
    connect_to(wizard, labels, spec)
    return skip_to(wizard, name)


def skip_to(wizard, name):
    while (page := wizard.currentPage()).name != name:
        if page.name in _SKIPPING and not (isinstance(page, ElectrodesPage) and page.panel.all_good):
            answer(_SKIPPING[page.name])
        assert goes_on(wizard), page.message.text()
    return page
