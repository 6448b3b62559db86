"""Each program's table of text, with the faults that recordings have."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

from bci_assist.errors import UserError
from bci_assist.recordings.tables import text
from bci_assist.recordings.tables.reader import open_table
from support.data import DATA, needs_data
from support.tables import KINDS, MARKED_ROW

every_kind = pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
MUSE_LSL, MIND_MONITOR, PLAIN = KINDS["muse-lsl"], KINDS["mind monitor"], KINDS["plain"]


@pytest.fixture
def opening(tmp_path):
    def opening(content, rate=None):
        (path := tmp_path / "recording").write_bytes(content if isinstance(content, bytes) else content.encode())
        return open_table(path, rate)

    return opening


def rate_for(kind):
    return kind.rate if kind.needs_rate else None


def samples_of(opened):
    return np.concatenate([chunk.samples for chunk in opened.chunks()])


@every_kind
def test_a_table_gives_its_eeg_and_nothing_else(opening, kind):
    opened = opening(kind.text(), rate_for(kind))
    assert (opened.format, opened.info.rate, opened.info.labels) == (kind.format, kind.rate, kind.labels)
    assert (opened.eeg_channels, opened.samples) == (len(kind.labels), 600)
    assert np.array_equal(samples_of(opened), kind.eeg(600))
    assert [(n.onset, n.text) for n in opened.annotations] == [(MARKED_ROW / kind.rate, "7")] * kind.has_markers
    assert (opened.pauses, opened.warnings) == ((), ())


@needs_data
def test_the_real_tables_give_what_their_manifest_says():
    entries = json.loads((DATA / "formats/MANIFEST.json").read_text())
    for entry in (entry for entry in entries if entry["file"].endswith((".txt", ".csv"))):
        path = DATA / "formats" / entry["file"]
        if entry["expect"] != "read":
            with pytest.raises(UserError, match=re.split("[:,] ", entry["expect"])[1]):
                open_table(path, None)
            continue
        opened = open_table(path, None)
        found = (opened.info.rate, opened.eeg_channels, opened.samples, samples_of(opened)[0, 0], opened.pauses)
        assert found == (entry["rate_hz"], entry["eeg_channels"], entry["samples"], entry["first_value_uv"], ())
        assert [[n.onset * opened.info.rate, int(n.text)] for n in opened.annotations] == entry.get("markers", [])


@pytest.mark.parametrize("name", [name for name, kind in KINDS.items() if kind.is_timed])
def test_a_pause_is_reported_and_what_follows_keeps_its_time(opening, name):
    kind = KINDS[name]
    lines = kind.lines(1200)
    opened = opening(kind.text(lines[:360] + lines[840:]), rate_for(kind))
    assert opened.info.rate == kind.rate
    assert opened.pauses == (pytest.approx((360 / kind.rate, 480 / kind.rate), abs=0.005),)
    assert [chunk.start for chunk in opened.chunks()] == [0, pytest.approx(840, abs=1)]


@pytest.mark.parametrize("name", ["gui 2", "gui 5 daisy", "brainflow cyton", "unicorn", "muse-lsl", "plain"])
def test_a_few_lost_samples_keep_their_place_and_are_no_pause(opening, name):
    kind = KINDS[name]
    lines = kind.lines()
    opened = opening(kind.text(lines[:130] + lines[133:]), rate_for(kind))
    assert [chunk.start for chunk in opened.chunks()] == [0, 133]
    assert (opened.pauses, opened.warnings) == ((), ("Samples lost in short gaps, which are bridged: 3.",))


def test_pauses_are_found_once_each_in_a_file_that_is_read_in_many_pieces(opening, monkeypatch):
    monkeypatch.setattr(text, "CHARACTERS_AT_ONCE", 5000)
    rows = [i for i in range(20_000) if i % 1000 < 950]
    opened = opening("time,Oz\n" + "".join(f"{i // 5 / 10},{i}\n" for i in rows), 50)
    assert opened.pauses == tuple((20 * n - 1, 1) for n in range(1, 20))
    assert all(chunk.samples[0, 0] == chunk.start for chunk in opened.chunks())


def test_samples_that_were_held_up_and_came_together_are_no_pause(opening):
    times = [4.0 if 1 <= i / 250 < 4 else i / 250 for i in range(2500)]
    assert opening("time,Oz\n" + "".join(f"{t},1.5\n" for t in times), 250).pauses == ()


def test_a_file_that_ends_in_the_middle_of_a_burst_has_no_pause_there(opening):
    kind = KINDS["brainflow cyton"]
    assert [opening(kind.text(kind.lines(rows))).pauses for rows in (481, 482, 500, 560)] == [()] * 4


def test_midnight_is_no_pause(opening):
    clocks = [f"23:59:{59 + i / 250:06.3f}" if i < 250 else f"00:00:{i / 250 - 1:06.3f}" for i in range(500)]
    opened = opening("time,Oz\n" + "".join(f"{clock},1.5\n" for clock in clocks), 250)
    assert (opened.pauses, opened.warnings) == ((), ())


@pytest.mark.parametrize("name", ["gui 2", "unicorn", "muse-lsl"])
def test_two_recordings_joined_in_one_file_are_kept_apart(opening, name):
    opened = opening(KINDS[name].text() * 2)
    assert (opened.samples, len(opened.pauses)) == (1200, 1)
    assert any("does not say for how long" in warning for warning in opened.warnings)


@every_kind
def test_a_file_cut_in_its_last_line_gives_the_lines_that_are_whole(opening, kind):
    lines = kind.lines(300)
    opened = opening(kind.text(lines[:-1]) + lines[-1][: len(lines[-1]) // 2] + "\0" * 50, rate_for(kind))
    assert np.array_equal(samples_of(opened), kind.eeg(300)[:-1])
    assert "cut short" in opened.warnings[-1]


def test_a_number_cut_in_two_is_not_taken_for_a_sample(opening):
    assert samples_of(opening("O1,O2\n1.25,11.25\n2.25,12.25\n3.25,1", 250))[:, 1].tolist() == [11.25, 12.25]


def test_mind_monitors_events_are_markers_and_no_samples(opening):
    lines = MIND_MONITOR.lines()
    lines.insert(256, lines[256][:23] + "," * 28 + "/muse/elements/blink")
    opened = opening(MIND_MONITOR.text(lines))
    assert (opened.samples, opened.warnings) == (600, ())
    assert [(note.onset, note.text) for note in opened.annotations] == [(1, "/muse/elements/blink")]


def test_mind_monitors_snapshots_are_refused_even_with_a_rate(opening):
    with pytest.raises(UserError, match=r"one row per second.*Constant"):
        opening(replace(MIND_MONITOR, rate=1, burst=1).text(), 256)


def test_mind_monitor_is_read_after_a_spreadsheet_has_shortened_its_times(opening):
    opened = opening(re.sub(r"\d{4}-\S+ \d\d:(\d\d:\d\d\.\d)\d\d", r"\1", MIND_MONITOR.text(MIND_MONITOR.lines(1500))))
    assert (opened.info.rate, opened.samples, opened.pauses) == (256, 1500, ())


def test_the_first_muse_is_told_by_its_time_stamps(opening):
    assert opening(replace(MIND_MONITOR, rate=220).text()).info.rate == 220


@pytest.mark.parametrize(
    ("content", "hint"),
    [
        (PLAIN.text(), "suggest about 300"),
        ("O1,O2\n1.5,2.5\n", ""),
        ("1.5,2.5\n3.5,1.5\n", ""),
        ("Heart rate: 72\nO1,O2\n1.5,2.5\n", ""),
        ("Sample rate: 1,000 Hz\nO1;O2\n1.5;2.5\n", ""),
        (replace(MUSE_LSL, rate=128).text(), "suggest about 128"),
        (replace(KINDS["brainflow muse 2"], rate=250, burst=1).text(), "suggest about 250"),
    ],
    ids=["timed", "untimed", "bare", "another rate", "1 or 1000", "no Muse's rate", "another board"],
)
def test_a_rate_is_asked_for_and_not_guessed(opening, content, hint):
    with pytest.raises(UserError, match=f"--rate.*{hint}"):
        opening(content)


def test_a_rate_above_a_plain_table_is_used(opening):
    assert opening("# Sampling rate: 512 Hz\nO1,O2\n1.5,2.5\n").info.rate == 512


def test_a_rate_that_the_time_stamps_contradict_gets_a_warning(opening):
    assert "suggest 300 Hz, not 250" in opening(PLAIN.text(), 250).warnings[0]


def test_a_plain_tables_columns_are_told_by_name(opening):
    header = "Sample,EEG O1-Ref (mV),o2 [V],VEOG,Acc X,Battery,Score,Event\n"
    opened = opening(header + "1,0.5,1e-5,7,0.1,80,3,look 13\n2,0.25,2e-5,8,0.1,80,2,look 13\n3,0,0,9,0.1,80,4,\n", 100)
    assert (opened.info.labels, opened.eeg_channels) == (("EEG O1-Ref", "o2", "VEOG"), 2)
    assert samples_of(opened)[0] == pytest.approx([500, 10, 7])
    assert [(note.onset, note.duration, note.text) for note in opened.annotations] == [(0, 0.02, "look 13")]
    assert "Score" in opened.warnings[0]


def test_without_a_header_they_are_told_by_how_they_behave(opening):
    kind = replace(PLAIN, header="", row="{byte} {seconds:.4f} {eeg} {marker}")
    opened = opening(kind.text().replace(",", " "), 300)
    assert np.array_equal(samples_of(opened), kind.eeg(600))
    assert [note.text for note in opened.annotations] == ["7"]
    assert "every column but 1, 2, 6" in opened.warnings[0]


def test_missing_values_keep_their_place(opening):
    opened = opening("O1,O2\n1.5,2.5\n,3.5\nNaN,n/a\n4.5,5.5\n", 250)
    assert np.isnan(samples_of(opened)).tolist() == [[False, False], [True, False], [True, True], [False, False]]
    assert opened.warnings == ("Some values are missing, first on line 3.",)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("O1,O2\n1.5,2.5\n1.5,(2.5)\n", r"line 3: cannot read '\(2.5\)'"),
        ("O1,O2\n1,5,2,5\n3,5,4,5\n", "line 2.*Decimal commas need semicolons"),
        ("O1,O2\n1.5,2.5\n1.5\n1.5,2.5\n", "line 3, has 1 values"),
        ("O1\tO2\n1,234\t2,345\n", "1,234 could mark decimals or thousands"),
        ("O1;O2\n1,5;2,5\n0,5;1.234\n", "line 3: cannot read '1.234'"),
        ("time,battery\n0,80\n1,79\n", "no EEG"),
        ("O1,O2\n", "no samples"),
        ("Dear Sam,\nhere is the recording.\n", "not a table"),
        ("1.5," * 300 + "\n", "300 channels"),
        ("1.5," * 200_000, "too long"),
        ("%OpenBCI\n%Number of channels = 999999999\n%Sample Rate = 250\n0, 1.5, 2.5\n", "limit is 256"),
        ("%OpenBCI\n%Sample Rate = 1e9 Hz\n0, 1.5, 2.5, 3.5, 4.5\n", "limit is 20000"),
        ("rate = 1\nOz\n" + "1\n" * 90_000, "limit is 86400"),
    ],
    ids=lambda value: value[:20],
)
def test_what_cannot_be_read_is_refused_with_its_cause(opening, content, message):
    with pytest.raises(UserError, match=message):
        opening(content, None if "rate" in content.lower() else 250)
