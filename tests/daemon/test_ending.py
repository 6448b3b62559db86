"""Only the end of the source ends a run cleanly."""

import gzip

import pytest

from bci_assist.language import data_files
from bci_assist.values.actions import Learn


def end_of_file(*_):
    raise EOFError


def test_the_end_of_the_source_ends_the_run(rig):
    rig.amplifier.read = end_of_file
    rig.loop.run()
    assert not rig.overlay.scene.flickers


def test_any_other_end_of_a_file_is_a_crash_so_that_the_supervisor_restarts_it(rig):
    rig.desktop.focus = end_of_file
    with pytest.raises(EOFError):
        rig.loop.run()
    assert not rig.overlay.scene.flickers


def test_a_truncated_word_list_leaves_a_keyboard_without_prediction(make_rig, monkeypatch, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "small_en.msgpack.gz").write_bytes(gzip.compress(bytes(range(256)))[:40])
    monkeypatch.setattr(data_files, "_installed", lambda package: tmp_path)
    rig = make_rig()
    status = rig.tell("keyboard")
    rig.manager.engine.perform([Learn("hello")])
    assert "a" in [target["name"] for target in status["targets"]]
    assert any(notice.startswith("Word prediction is off. The word list") for notice in status["notices"])
