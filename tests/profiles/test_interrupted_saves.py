import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs fork")
SCENARIOS = [sys.executable, str(Path(__file__).with_name("interrupted_saves.py"))]


def survive(*command):
    done = subprocess.run(command, capture_output=True, text=True, timeout=600, check=False)
    assert done.returncode == 0, done.stderr


def test_200_kills_during_saves_each_leave_a_whole_profile():
    survive(*SCENARIOS, "kills")


def test_writers_at_once_lose_nothing():
    survive(*SCENARIOS, "concurrent_writers")


def test_a_write_cut_short_leaves_a_whole_profile():
    survive(*SCENARIOS, "size_limit")


def test_a_full_disk_leaves_a_whole_profile(home):
    home.mkdir()
    small_disk = ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o size=1m small "$0" && exec "$@"', str(home)]
    if not shutil.which("unshare") or subprocess.run([*small_disk, "true"], capture_output=True).returncode:
        pytest.skip("cannot mount a small disk here")
    survive(*small_disk, *SCENARIOS, "full_disk")
