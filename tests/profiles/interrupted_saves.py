"""Saves under kills, full disks and concurrent writers. It is a program, since pytest must not fork or mount."""

import os
import random
import resource
import signal
import sys
import time
from itertools import count

from bci_assist.errors import UserError
from bci_assist.profiles.calibration import Calibration, ReactionCalibration
from bci_assist.profiles.home import home
from bci_assist.profiles.store import ProfileStore

store = ProfileStore()


def save(step):
    """The settings and the calibration both carry the step, so a mixture shows."""
    calibration = Calibration(reaction=ReactionCalibration(mean_s=step / 1e4, jitter_s=0.1))
    store.add_calibration("Ann", calibration, {"person.notes": str(step)})


def whole_step():
    profile = store.load("Ann")
    step = int(profile.settings.person.notes)
    assert round(profile.calibration.reaction.mean_s * 1e4) == step
    return step


def fork(work, *args):
    if pid := os.fork():
        return pid
    try:
        work(*args)
        os._exit(0)
    finally:
        os._exit(1)


def kills():
    def keep_saving(first, pipe):
        # Writing is the end of a save, and the part that matters: tell the parent when it begins.
        sys.addaudithook(lambda event, _: event == "tempfile.mkstemp" and os.write(pipe, b"."))
        for step in count(first):
            save(step)

    chance, outcomes, step = random.Random(1), set(), 1
    for _ in range(200):
        heard, tell = os.pipe()
        pid = fork(keep_saving, step + 1, tell)
        os.close(tell)
        # A save writes three files. The fourth write is the next save's, so some saves finish however slow the disk.
        for _ in range(chance.randint(1, 4)):
            assert os.read(heard, 1)
        time.sleep(chance.uniform(0, 0.002))
        os.kill(pid, signal.SIGKILL)
        assert os.WTERMSIG(os.waitpid(pid, 0)[1]) == signal.SIGKILL
        os.close(heard)
        before, step = step, whole_step()
        assert step >= before
        outcomes.add((step > before, any(store.folder("Ann").glob(".next-*"))))
    assert {saved for saved, _ in outcomes} == {half_done for _, half_done in outcomes} == {True, False}
    assert len(store.history("Ann")) == step + 1
    for draft in store.folder("Ann").glob(".saving-*"):
        os.utime(draft, (0, 0))
    save(step + 1)
    assert not list(store.folder("Ann").rglob(".*"))


def squeeze(leave_free, amounts):
    """Gives a save more and more room, so that it runs out at each of its writes in turn."""
    refused = 0
    for amount in amounts:
        leave_free(amount)
        try:
            save(2)
        except UserError as error:
            assert "Nothing has changed" in str(error)
            assert (whole_step(), len(store.history("Ann")), len(store.calibrations("Ann"))) == (1, 2, 1)
            refused += 1
        else:
            break
    assert (whole_step(), refused >= 3) == (2, True)


def full_disk():
    def leave_free(amount):
        (filler := home() / "filler").unlink(missing_ok=True)
        disk = os.statvfs(home())
        filler.write_bytes(bytes(disk.f_bavail * disk.f_frsize - amount * disk.f_frsize))

    squeeze(leave_free, range(8))


def size_limit():
    squeeze(lambda size: resource.setrlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY)), range(0, 4000, 80))


def concurrent_writers():
    def write(writer):
        for turn in range(8):
            store.change("Ann", {f"applications.app{writer}-{turn}.speed.desktop": 2})

    for pid in [fork(write, writer) for writer in range(3)]:
        assert os.waitpid(pid, 0)[1] == 0
    assert (len(store.load("Ann").settings.applications), len(store.history("Ann"))) == (24, 26)


if __name__ == "__main__":
    store.create("Ann")
    save(1)
    globals()[sys.argv[1]]()
