"""What a run on the simulated person leaves in a profile."""

import pytest

from bci_assist.profiles.store import ProfileStore
from bci_assist.recordings.edf.reader import read_edf
from support.live import run_command, status, wait_for

pytestmark = [pytest.mark.realtime, pytest.mark.usefixtures("display")]


def test_its_recording_is_marked_and_its_flicker_is_not_counted_as_the_persons(daemon):
    store = ProfileStore()
    store.change("default", {"recording.enabled": True})
    child, folder = daemon("--source", "simulated"), store.folder("default")
    wait_for(lambda: any(target["hz"] for target in status()["targets"]))
    recording = wait_for(lambda: next(folder.glob("recordings/*.edf"), None))
    run_command("stop")
    assert child.wait(30) == 0
    assert read_edf(recording).info.simulated
    assert not (folder / "usage.json").exists()
