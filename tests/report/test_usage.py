from datetime import date, timedelta

import pytest

from bci_assist.errors import UserError
from bci_assist.profiles import usage
from bci_assist.profiles.usage import read_checks, read_usage, record_check, record_display, record_flicker


def test_a_days_exposure_adds_up(tmp_path):
    record_flicker(tmp_path, "2020-01-01", 30, {10.0: 30, 8.571: 20}, 1.0)
    record_display(tmp_path, "2020-01-01", {"refresh_hz": 59.9, "frames": 5})
    record_flicker(tmp_path, "2020-01-01", 10, {8.57: 10}, 0.4)
    kept = read_usage(tmp_path)
    assert kept.flicker["2020-01-01"].model_dump() == {"seconds": 40, "by_hz": {10: 30, 8.57: 30}, "contrast": 1}
    assert kept.display["2020-01-01"].refresh_hz == 59.9


def test_the_oldest_entries_make_way(tmp_path, monkeypatch):
    monkeypatch.setattr(usage, "KEPT_DAYS", 3)
    monkeypatch.setattr(usage, "KEPT_CHECKS", 2)
    days = [str(date(2020, 1, 1) + timedelta(days=i)) for i in range(5)]
    for day in days:
        record_flicker(tmp_path, day, 1, {5 + i / 10: 1 for i in range(200)}, 1)
        record_check(tmp_path, day, {"hit_pct": 50})
    assert list(read_usage(tmp_path).flicker) == days[-3:]
    assert len(read_usage(tmp_path).flicker[days[-1]].by_hz) == usage.KEPT_FREQUENCIES
    assert [check.made for check in read_checks(tmp_path)] == days[-2:]


@pytest.mark.parametrize("damage", [b'{"flicker": {', b"[]", b"\xff\x00\xfe", b'{"from_the_future": 1}'])
def test_a_damaged_file_is_left_alone_and_stops_nothing(tmp_path, damage, caplog):
    for name in ("usage.json", "checks.json"):
        (tmp_path / name).write_bytes(damage)
    record_flicker(tmp_path, "2020-01-01", 1, {10.0: 1}, 1)
    record_display(tmp_path, "2020-01-01", {"refresh_hz": 60})
    record_check(tmp_path, "2020-01-01", {})
    assert [path.read_bytes() for path in tmp_path.glob("*.json")] == [damage, damage]
    assert len(caplog.records) == 2
    with pytest.raises(UserError, match=r"usage\.json"):
        read_usage(tmp_path)
