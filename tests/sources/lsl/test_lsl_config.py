"""Nothing here opens LSL."""

import pylsl
import pytest

from bci_assist.sources.lsl.config import configure_lsl


@pytest.mark.parametrize("folder", ["Оля", "cannot-be-written"])
def test_where_liblsl_may_not_get_the_file_it_is_told_the_settings_directly(tmp_path, monkeypatch, folder):
    told = []
    (tmp_path / "Оля").mkdir()
    monkeypatch.setattr(pylsl, "set_config_content", told.append)
    monkeypatch.delenv("LSLAPICFG")
    configure_lsl(tmp_path / folder)
    assert ["ResolveScope = machine" in text for text in told] == [True]


def test_switching_the_network_off_counts_though_the_setting_was_inherited(tmp_path, monkeypatch):
    monkeypatch.delenv("LSLAPICFG")
    configure_lsl(tmp_path, network=True)
    configure_lsl(tmp_path, network=False)
    assert "ResolveScope = machine" in (tmp_path / "lsl_api.cfg").read_text()
