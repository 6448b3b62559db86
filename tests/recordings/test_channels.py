import pytest

from bci_assist.recordings.channels import Channel, group_channels


@pytest.mark.parametrize(
    ("written", "eeg", "others"),
    [
        (
            "EEG FP1-REF:uV|EEG T1-REF:uV|EEG EKG1-REF:uV|EEG ROC-REF:uV|PHOTIC-REF:uV|IBI:sec|BURSTS:",
            ["EEG FP1-REF", "EEG T1-REF"],
            ["EOG EEG ROC-REF"],
        ),
        ("COUNTER:uV|INTERPOLATED:uV|AF3:uV|RAW_CQ:uV|CQ_AF3:uV|GYROX:uV|SYNC:uV|HardwareMarker:uV", ["AF3"], []),
        ("EEG.O1:uV|CQ.O1:uV|O1 impedance:kOhm", ["EEG.O1"], []),
        ("A1:uV|B32:uV|EXG1:uV|GSR1:nS|Erg1:uV|Resp:uV|Plet:uV|Temp:deg|Status:Boolean", ["A1", "B32", "EXG1"], []),
        ("Right AUX:microvolts:EEG|TP9:microvolts:EEG", ["TP9"], ["Right AUX"]),
        ("Oz:ÂµV|x_dir:mg|ACC32:g|Packet Counter:|TRIGGER:", ["Oz"], []),
        ("1::EEG|2::EOG|3::ECG|Fp1::EOG", ["1"], ["EOG 2", "Fp1"]),
        ("Ch1:counts|Ch2:counts|Light:lux", ["Ch1", "Ch2"], []),
        ("Analog 0:", ["Analog 0"], []),
        ("Light:lux|ECG:mV", [], []),
    ],
)
def test_only_electrodes_are_taken_for_eeg(written, eeg, others):
    channels = [Channel(*one.split(":")) for one in written.split("|")]
    groups = group_channels(channels)
    assert (len(groups.eeg), list(groups.labels(channels))) == (len(eeg), eeg + others)


@pytest.mark.parametrize(("unit", "microvolts"), [("volts", 1e6), ("0", 1e6), ("-6", 1), ("nanovolts", 1e-3), ("", 1)])
def test_units_of_voltage(unit, microvolts):
    assert Channel("Oz", unit).microvolts == microvolts


def test_a_unit_that_is_no_voltage_is_reported():
    channels = [Channel("Oz", "counts")]
    assert "in counts, not in volts" in group_channels(channels).unit_warnings(channels)[0]
