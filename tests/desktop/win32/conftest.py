import threading

import pytest

from support.windows import FakeWindows


@pytest.fixture
def system(monkeypatch):
    """The fake stays until the threads that use it have ended."""
    before = set(threading.enumerate())
    yield FakeWindows(monkeypatch)
    for thread in set(threading.enumerate()) - before:
        thread.join(5)
        assert not thread.is_alive()
