"""Runs the whole product with a simulated person on the virtual clock, so that a test reads as a scenario."""

import pytest

from bci_assist.profiles.editing.document import edit_settings, parse_settings
from bci_assist.profiles.store import Profile
from bci_assist.simulation.behaviour import steering as behaviour
from bci_assist.simulation.person.head import PEOPLE
from bci_assist.simulation.virtual import FULL_HD, VirtualWorld


def profile_with(changes):
    return Profile(settings=parse_settings(edit_settings("version = 1", changes), "test"))


class Scenario(VirtualWorld):
    def __init__(self, changes=None, who="strong", seed=0, display=FULL_HD, store=None):
        super().__init__(profile_with(changes or {}), PEOPLE.get(who, who), seed, display, store)
        self.wait(6)

    @property
    def pointer(self):
        return self.desktop.position

    def looks(self, aim, seconds):
        self.run(lambda person: behaviour.look(person, aim, seconds))

    def rests(self, seconds):
        self.looks(self.screen.screen.centre, seconds)

    def closes_eyes(self, seconds):
        self.run(lambda person: behaviour.close_eyes(person, seconds))
        self.wait(0.5)


@pytest.fixture
def world():
    return Scenario()
