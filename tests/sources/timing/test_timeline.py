import numpy as np
import pytest

from bci_assist.sources.protocol import BACKLOG_S
from bci_assist.sources.timing.timeline import Timeline

TEN = np.zeros((10, 1))


def stamps(last):
    return last - np.arange(10)[::-1] / 100


def test_late_lumps_stay_in_order_and_on_the_clock_of_the_prompt_ones():
    timeline, delays = Timeline(100), [0, 0.4, 0.31, 0.22]
    chunks = [timeline.place(TEN, 5 + i / 10 + delay, stamps=stamps(1e9 + i / 10)) for i, delay in enumerate(delays)]
    assert [chunk.start for chunk in chunks] == [0, 10, 20, 30]
    assert [chunk.clock for chunk in chunks] == pytest.approx([4.91, 5.01, 5.11, 5.21], abs=1e-3)


def test_a_backlog_is_dropped_and_leaves_a_gap():
    timeline = Timeline(100)
    timeline.place(TEN, 10.0, stamps=stamps(0.0))
    assert timeline.place(TEN, 15.0, stamps=stamps(0.1)) is None
    assert timeline.place(TEN, 15.02, stamps=stamps(5.0)).start == 500


def test_of_a_late_burst_only_what_is_still_fresh_is_kept():
    timeline = Timeline(100)
    timeline.place(TEN, 10.09, numbers=np.arange(10))
    chunk = timeline.place(np.zeros((300, 1)), 13.09 + 0.8 * BACKLOG_S, numbers=np.arange(10, 310))
    assert len(chunk.samples) == pytest.approx(20 * BACKLOG_S, abs=2)


def test_a_backlog_that_is_stamped_as_it_is_sent_is_dropped_too_and_time_stays_true():
    timeline = Timeline(100)
    arrivals = [*np.arange(30) / 10, *(13 + np.arange(100) / 100), *(14 + np.arange(30) / 10)]
    placed = [timeline.place(TEN, 100 + arrival, stamps=stamps(arrival)) for arrival in arrivals]
    assert sum(chunk is not None for chunk in placed[30:130]) < 15
    assert all(placed[140:])
    assert placed[-1].end / 100 == pytest.approx(17, abs=1.3)


@pytest.mark.parametrize("stamped", [False, True])
def test_a_clock_that_jumps_back_or_a_loss_without_a_trace_does_not_silence_it_for_good(stamped):
    timeline = Timeline(100)
    timeline.place(TEN, 10.0, stamps=stamps(1000.0) if stamped else None)
    placed = [timeline.place(TEN, 15 + i / 10, stamps=stamps(i / 10) if stamped else None) for i in range(15)]
    assert placed[0] is None
    assert placed[-1].start == pytest.approx(640, abs=2)


def test_a_short_loss_is_bridged_and_a_long_one_is_a_gap():
    timeline, numbers = Timeline(100), np.array([0, 1, 4, 5, 50, 51])
    first = timeline.place(numbers[:4, None] * 2.0, 1.05, numbers=numbers[:4])
    assert first.samples.ravel().tolist() == [0, 2, 4, 6, 8, 10]
    assert timeline.place(numbers[4:, None] * 2.0, 1.51, numbers=numbers[4:]).start == 50


@pytest.mark.parametrize("true_rate", [245.0, 250.0, 255.0])
def test_a_wave_keeps_its_frequency_and_its_phase_on_our_clock_whatever_the_true_rate(true_rate):
    timeline, random, chunks = Timeline(250), np.random.default_rng(0), []
    for times in np.arange(15000).reshape(-1, 10) / true_rate:
        chunks.append(timeline.place(np.sin(2 * np.pi * 21 * times)[:, None], times[-1] + random.exponential(0.005)))
    for chunk in chunks[-500:]:
        expected = np.sin(2 * np.pi * 21 * (chunk.clock + np.arange(len(chunk.samples)) / 250))
        np.testing.assert_allclose(chunk.samples.ravel(), expected, atol=0.1)
    assert np.ptp([chunk.clock - chunk.start / 250 for chunk in chunks[-500:]]) < 0.002
    assert (timeline.true_rate == 250) == (true_rate == 250)
