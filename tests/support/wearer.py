"""Sources for a live daemon: a quiet file, and the simulated person through real LSL."""

import pytest

from bci_assist.profiles.store import ProfileStore
from bci_assist.simulation.live.source import LivePerson
from bci_assist.simulation.person.head import INFO, PEOPLE
from bci_assist.values.eeg import Recording, StreamInfo
from support.data import noise_with_looks, write_edf
from support.live import lsl_outlet


@pytest.fixture
def quiet_file(tmp_path):
    """A source in which nobody looks at anything."""
    recording = Recording(StreamInfo(128, ("Oz", "O1")), noise_with_looks(128, 120, 2))
    return f"file:{write_edf(tmp_path / 'quiet.edf', recording)}"


@pytest.fixture
def profile_changes():
    return {}


@pytest.fixture
def wearer(display):
    """The simulated person, and the source that their EEG comes from."""
    name, outlet = lsl_outlet(INFO)
    living = LivePerson(PEOPLE["strong"], lambda samples, stamp: outlet.push_chunk(samples.astype("float32"), stamp))
    living.start()
    yield living, f"lsl:{name}"
    living.leave()


@pytest.fixture
def person(wearer, daemon, profile_changes):
    ProfileStore().change("default", profile_changes)
    daemon("--source", wearer[1])
    return wearer[0]
