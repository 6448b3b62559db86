import numpy as np
import pytest

from bci_assist.errors import UserError
from bci_assist.recordings.reading import open_recording
from support.formats import edf_bytes, everything, notes_of

RAMP = np.arange(400.0)


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "a.edf").write_bytes(data)
        return tmp_path / "a.edf"

    return save


def test_a_clinical_file_gives_its_electrodes_at_the_rate_of_the_eeg(saved):
    signals = [
        ("ECG", "mV", 200, np.zeros(800)),
        ("EEG O1-Ref", "mV", 100, RAMP),
        ("EOG left", "uV", 50, RAMP[:200]),
        ("EEG Cz-Ref", "uV", 25, RAMP[:100]),
        ("SpO2", "%", 1, RAMP[:4]),
    ]
    opened, samples = everything(saved(edf_bytes(signals)))
    assert (opened.info.rate, opened.info.labels, opened.eeg_channels) == (100, ("EEG O1-Ref", "EOG left"), 1)
    np.testing.assert_allclose(samples, np.column_stack([1000 * RAMP, RAMP // 2]), atol=1e-6)
    assert opened.warnings == ("Left out, as their rate is not 100 Hz: EEG Cz-Ref.",)


@pytest.mark.parametrize("records", [-1, 0, 3, 9])
def test_a_count_of_records_that_was_never_put_right_costs_no_sample(saved, records):
    opened, samples = everything(saved(edf_bytes([("O1", "uV", 100, RAMP)], records=records)))
    assert (opened.samples, len(samples)) == (400, 400)
    assert "not closed" in opened.warnings[0]


def test_decimal_commas_in_the_header_are_read(saved):
    data = edf_bytes([("O1", "uV", 100, RAMP)], step=0.1).replace(b"3276.", b"3276,")
    np.testing.assert_allclose(everything(saved(data))[1][:, 0], RAMP / 10, atol=1e-9)


def test_one_bad_annotation_does_not_cost_the_others(saved):
    notes = [b"+1\x152\x14look 13\x14", b"soon\x14x\x14", b"+3.5\x14Augen ge\xf6ffnet\x14"]
    opened = open_recording(saved(edf_bytes([("O1", "uV", 100, RAMP)], starts=[0, 1, 2, 3], notes=notes)))
    assert notes_of(opened) == [(1, 2, "look 13"), (3.5, 0, "Augen geöffnet")]


@pytest.mark.parametrize("bdf", [False, True])
def test_a_discontinuous_file_keeps_its_time(saved, bdf):
    data = edf_bytes([("O1", "uV", 100, RAMP)], bdf=bdf, starts=[0.5, 1.5, 10, 11], notes=[b"+10.5\x14hold\x14"])
    opened = open_recording(saved(data))
    assert [(chunk.start, chunk.end) for chunk in opened.chunks()] == [(0, 200), (950, 1150)]
    assert (opened.pauses, notes_of(opened)) == (((2, 7.5),), [(10, 0, "hold")])


def test_the_amplifiers_state_in_a_status_channel_is_no_marker(saved):
    status = np.where(RAMP < 200, 0x1C0000, 0x1D0000 - 2**23) + 7 * ((RAMP >= 50) & (RAMP < 60))
    opened = open_recording(saved(edf_bytes([("A1", "uV", 100, RAMP), ("Status", "Boolean", 100, status)], bdf=True)))
    assert (opened.eeg_channels, notes_of(opened)) == (1, [(0.5, 0, "7")])


@pytest.mark.parametrize(
    ("place", "claim", "message"),
    [
        (236, b"99999999", "the limit is 86400"),
        (252, b"9999", "the limit is 256"),
        (244, b"0.00001", "the limit is 20000"),
        (244, b"0", "records have no length"),
        (256 + 216, b"99999999", "the limit is 20000"),
    ],
)
def test_an_absurd_header_is_refused(saved, place, claim, message):
    data = edf_bytes([("O1", "uV", 100, RAMP)])
    with pytest.raises(UserError, match=message):
        open_recording(saved(data[:place] + claim + data[place + len(claim) :]))
