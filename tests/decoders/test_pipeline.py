"""The pipeline, from raw chunks to events."""

from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bci_assist.decoders.events import EventWriter
from bci_assist.decoders.pipeline import DecodingPlan, Pipeline
from bci_assist.errors import UserError
from bci_assist.signals.roles import assign_roles
from bci_assist.simulation.person.head import INFO, PEOPLE
from bci_assist.simulation.recorded import cued_recording
from bci_assist.values.eeg import Chunk, StreamInfo
from bci_assist.values.stimulus import periodic_stimuli

FREQUENCIES = (12.0, 15.0)
STIMULI = periodic_stimuli(FREQUENCIES)


@cache
def eventful():
    """Looks, blinks and holds, with a dropout, a railed electrode and stray NaNs."""
    samples = cued_recording(PEOPLE["strong"], FREQUENCIES, repeats=1, gestures=3).samples
    samples[1000:1200] = np.nan
    samples[4000:4400, 0] = 187_500
    samples[8800:9000, 8:] = 0
    samples[::997, 1] = np.nan
    return samples


def events(decoder, cuts, end=None):
    samples = eventful()[:end]
    pipeline, writer = Pipeline(INFO, DecodingPlan(STIMULI, decoder)), EventWriter(STIMULI)
    edges = pairwise([0, *cuts, len(samples)])
    return [event for a, b in edges for event in writer.events(pipeline.feed(Chunk(a, samples[a:b])))]


whole = cache(lambda decoder: events(decoder, []))


@pytest.mark.parametrize("decoder", ["default", "t2circ", "fbcca"])
@settings(max_examples=6)
@given(sizes=st.lists(st.integers(0, 700), min_size=1, max_size=8).filter(lambda sizes: sum(sizes) > 6 * len(sizes)))
def test_any_chunking_gives_the_same_events(decoder, sizes):
    cuts = np.cumsum(np.resize(sizes, len(eventful())))
    assert {event["event"] for event in whole(decoder)} >= {"look", "blink", "hold"}
    assert events(decoder, cuts[cuts < len(eventful())].tolist()) == whole(decoder)


@pytest.mark.slow
def test_one_sample_at_a_time_gives_the_same_events():
    assert events("default", range(1, len(eventful()))) == whole("default")


@settings(max_examples=8)
@given(end=st.integers(1, 11_000))
def test_cutting_a_recording_short_changes_no_earlier_event(end):
    assert events("default", [], end) == [e for e in whole("default") if e["t"] <= round(end / INFO.rate, 3)]


@pytest.mark.parametrize(
    ("labels", "ssvep", "blink"),
    [
        ("Fp1 Fp2 C3 C4 P7 P8 O1 O2", "O1 O2 P7 P8", "Fp1 Fp2"),
        ("TP9 AF7 AF8 TP10", "TP9 TP10", "AF7 AF8 TP9 TP10"),
        ("EEG_OZ-Ref HEOG veog ECG", "EEG_OZ-Ref", "veog"),
        ("Oz", "Oz", ""),
        ("EOG", "", "EOG"),
    ],
)
def test_roles_come_from_the_labels(labels, ssvep, blink):
    names = np.array(labels.split())
    roles = assign_roles(labels.split())
    assert (" ".join(names[list(roles.ssvep)]), " ".join(names[list(roles.blink)])) == (ssvep, blink)


def test_unknown_labels_can_be_given_roles():
    with pytest.raises(UserError, match="--ssvep-channels"):
        assign_roles(["Ch1", "Ch2"])
    assert assign_roles(["Ch1", "Ch2"], ssvep=["ch2"], blink=["CH1"]).ssvep == (1,)


def test_sixty_four_channels_at_two_kilohertz():
    labels = [f"{row}{n}" for row in ("Fp", "AF", "F", "C", "CP", "P", "PO", "O") for n in range(1, 9)]
    samples = np.random.default_rng(0).normal(0, 5, (2000 * 14, 64))
    samples[2000 * 9 :, -8:] += 3 * np.sin(2 * np.pi * 12 * np.arange(10_000) / 2000)[:, np.newaxis]
    intents = Pipeline(StreamInfo(2000, tuple(labels)), DecodingPlan(STIMULI)).feed(Chunk(0, samples))
    assert [event["hz"] for event in EventWriter(STIMULI).events(intents)] == [12]
