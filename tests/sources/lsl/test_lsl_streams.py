"""Choosing among LSL streams, reading their descriptions and joining them, without a connection."""

import socket

import numpy as np
import pylsl
import pytest

from bci_assist.decoders.pipeline import DecodingPlan, Pipeline
from bci_assist.sources.lsl import selection
from bci_assist.sources.lsl.channels import UnitScaler, read_channels
from bci_assist.sources.lsl.join import WAIT_S, EogJoiner
from bci_assist.sources.protocol import SourceUnavailable
from bci_assist.values.eeg import Chunk, StreamInfo
from bci_assist.values.intents import EyesOpened, Gesture, SignalChange
from bci_assist.values.stimulus import periodic_stimuli

HERE = socket.gethostname()


def stream(name, kind="eeg", source_id="", host=HERE, rate=250):
    return selection.LslStream(name, kind, source_id, host, rate)


def layout(channels, name="amp", kind="EEG", source_id="id", rate=250):
    """`channels` is a count, or each one's metadata."""
    described = [] if isinstance(channels, int) else channels
    description = pylsl.StreamInfo(name, kind, len(described) or channels, rate, "float32", source_id)
    parent = description.desc().append_child("channels")
    for fields in described:
        channel = parent.append_child("channel")
        for field in fields.items():
            channel.append_child_value(*field)
    return read_channels(description)


def test_two_amplifiers_are_never_chosen_between_unless_only_one_is_on_this_computer():
    ann, bob = stream("Muse", source_id="a"), stream("Muse", source_id="b")
    for choose in (selection.default_stream, lambda seen: selection.by_name("Muse", seen)):
        with pytest.raises(SourceUnavailable, match="lsl:Muse@a, lsl:Muse@b"):
            choose([ann, bob])
    assert selection.by_name("Muse@b", [ann, bob]) is selection.by_name("b", [ann, bob]) is bob
    assert selection.default_stream([stream("A", host="next-bed"), stream("bands", rate=10), ann]) is ann


def test_one_amplifiers_several_streams_are_no_choice():
    views = [stream(f"obci_eeg{n}", source_id="openbcigui") for n in (1, 2)]
    assert selection.default_stream(views) is views[0]
    nic = [stream("NIC", "other", rate=0), stream("NIC", "other", rate=100), stream("NIC")]
    assert selection.by_name("nic", nic) is nic[2]


def test_a_lost_stream_is_not_replaced_by_a_namesake_that_was_seen_or_is_elsewhere():
    ann, bob = stream("Muse", source_id="a"), stream("Muse", source_id="b")
    identity, restarted = selection.StreamIdentity.of(ann, [ann, bob]), stream("Muse", source_id="new")
    assert identity.find([bob, stream("Muse", source_id="a", host="next-bed"), stream("Other")]) is None
    assert identity.find([bob, restarted, ann]) is ann
    assert identity.find([bob, restarted]) is restarted


def test_an_eog_stream_is_taken_only_where_it_can_be_nobody_elses():
    ann, bob, eyes = stream("Ann", source_id="a"), stream("Bob"), stream("Eyes", "eog")
    own = stream("Ann's eyes", "eog", "a")
    assert selection.matching_eog(ann, [ann, eyes]) is selection.default_stream([eyes]) is eyes
    assert selection.matching_eog(ann, [ann, bob, eyes, own]) is own
    assert selection.matching_eog(ann, [ann, bob, eyes]) is None
    assert selection.matching_eog(ann, [ann, stream("Eyes", "eog", host="next-bed")]) is None
    assert selection.split_names("Ann+Eyes", [ann]) == ("Ann", "Eyes")
    assert selection.split_names("Cyton+Daisy", [stream("Cyton+Daisy")]) == ("Cyton+Daisy", None)


def test_only_electrodes_are_channels_and_an_eog_is_labelled_as_one():
    labels = ["Counter", "Oz", "ACC_X", "Right AUX", "triggerStream", "Battery Level", "Timestamp", "STI 014"]
    typed = [("X", "Accelerometer"), ("EXG1", "EOG"), ("horizontal", "EOG"), ("Fp1", "misc"), ("", "")]
    found = layout([{"label": each, "type": "EEG"} for each in labels] + [{"label": a, "type": b} for a, b in typed])
    assert found.info.labels == ("Oz", "Right AUX", "EOG EXG1", "EOG horizontal", "Fp1", "Ch13")
    assert found.columns == (1, 3, 9, 10, 11, 12)


def test_streams_without_labels():
    assert layout(2).info.labels == ("Ch1", "Ch2")
    assert layout(1, kind="EOG").info.labels == ("EOG 1",)
    assert layout(17, "UN-2021.05.36", "Data").info.labels == ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")
    assert layout(8, "obci_eeg1", source_id="openbcigui").info.labels[-2:] == ("O1", "O2")


@pytest.mark.parametrize(
    ("fields", "microvolts"),
    [({"unit": unit}, 1) for unit in ("microvolts", "uV", "µV", "μV", "muV", "-6", "")]
    + [({"unit": unit}, 1e3) for unit in ("mV", "Milli-Volts", "[mV]", "-3")]
    + [({"unit": unit}, 1e6) for unit in ("V", "Volts", "", "0", "microvolts")]
    + [({"unit": "microvolts", "scaling_factor": "0.100000"}, 0.1)],
)
def test_values_come_out_in_microvolts_even_where_volts_are_not_declared(fields, microvolts):
    true = np.random.default_rng(0).normal([20_000, 0], 10, (600, 2))
    true[300] = np.nan
    scale = UnitScaler(layout([fields, fields]))
    np.testing.assert_allclose(np.vstack([scale(part / microvolts) for part in np.split(true, 60)]), true)


def joined(eog_at, seconds, eog_rate=100, lag=0.0, missing=lambda t: False):
    """Chunks as a 50 Hz loop gets them, each with how long it was held. The EOG comes in bursts, `lag` late."""
    joiner, sent = EogJoiner(StreamInfo(250, ("Oz",)), StreamInfo(eog_rate, ("VEOG",))), 0
    random = np.random.default_rng(0)
    for tick in range(50 * seconds):
        clock, eog = (tick + 1) / 50, None
        if tick % 4 == 0 and (due := int((clock - lag) * eog_rate)) > sent:
            times = np.arange(sent, due) / eog_rate
            eog, sent = None if missing(clock) else Chunk(sent, eog_at(times)[:, None], times[0] + lag), due
        if chunk := joiner.feed(Chunk(5 * tick, random.normal(0, 5, (5, 1)), tick / 50), eog, clock, lag):
            yield chunk, clock - chunk.start / 250


@pytest.mark.parametrize("eog_rate", [50, 256, 1000])
def test_a_late_eog_at_another_rate_is_aligned(eog_rate):
    chunks = [chunk for chunk, _ in joined(lambda times: times, 2, eog_rate, lag=0.1)]
    told = np.vstack([chunk.samples for chunk in chunks])[:, 1]
    np.testing.assert_allclose(told[150:], np.arange(150, len(told)) / 250, atol=0.002)
    assert len(told) > 430


def gestures(closed_s, missing):
    random = np.random.default_rng(1)

    def eyes(times):
        lids = sum(
            np.interp(times, [at, at + 0.08, at + shut, at + shut + 0.12], [0, 1, 1, 0])
            for at, shut in [(1, 0.12), (2.5, 0.12), (4, 0.12), (6, closed_s), (10, 0.9)]
        )
        return 250 * lids + random.normal(0, 4, len(times))

    pipeline, intents, end = (
        Pipeline(StreamInfo(250, ("Oz", "VEOG")), DecodingPlan(periodic_stimuli((13.0,)), "fbcca")),
        [],
        0,
    )
    for chunk, held in joined(eyes, 12, missing=missing):
        assert chunk.start == end
        assert held < WAIT_S + 0.05
        intents, end = intents + pipeline.feed(chunk), chunk.end
    assert not any(each.fault for each in intents if isinstance(each, SignalChange))
    return [round(each.onset) for each in intents if isinstance(each, EyesOpened) and each.gesture is Gesture.HOLD]


@pytest.mark.parametrize("lost_s", [0.08, 0.7, 2])
def test_losing_the_eog_in_a_blink_makes_no_click_and_the_eeg_goes_on(lost_s):
    assert gestures(0.25, lambda t: 6.2 < t < 6.2 + lost_s) == [10]
