"""The Cyton's bytes, as the radio leaves them."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from bci_assist.sources.serial.cyton_packets import SIZE, CounterUnwrapper, DaisyPairs, PacketFinder
from support.boards import cyton_packet

EEG = np.random.default_rng(0).normal(0, 30, (600, 8))
PACKETS = [cyton_packet(number, row, 0xC0 + number % 16) for number, row in enumerate(EEG)]


def parse(data, burst=62):
    finder, unwrapper = PacketFinder(), CounterUnwrapper()
    found = [finder.feed(data[at : at + burst]) for at in range(0, len(data) + 1, burst)]
    numbers = [unwrapper.count(counters, 0.0) for _, counters in found]
    assert len(finder.unread) < 4 * SIZE
    return np.concatenate([samples for samples, _ in found]), np.concatenate(numbers)


def test_counts_are_signed_big_endian_and_scaled_as_the_vendor_says():
    counts = bytes.fromhex("000001 ffffff 7fffff 800000 010000 000100 000000 000000")
    samples, _ = parse(b"".join(bytes([0xA0, n]) + counts + bytes(6) + b"\xc0" for n in range(5)))
    assert samples[0] == pytest.approx([0.02235, -0.02235, 187500, -187500, 1464.8, 5.722, 0, 0], rel=1e-3)


@pytest.mark.parametrize("burst", [1, 33, 4096])
def test_bursts_of_any_size_give_the_same_samples_across_the_counters_wrap(burst):
    samples, numbers = parse(b"".join(PACKETS[:300]), burst)
    assert numbers.tolist() == list(range(299))
    assert samples == pytest.approx(EEG[:299], abs=0.012)


def test_a_lost_packet_leaves_its_gap_and_costs_no_other():
    kept = [n for n in range(600) if n < 4 or n % 3]
    assert parse(b"".join(PACKETS[n] for n in kept))[1].tolist() == kept[:-1]


@given(st.integers(10 * SIZE, 20 * SIZE), st.integers(0, 5 * SIZE), st.binary(max_size=40))
def test_a_tear_costs_only_the_packets_that_it_touches_and_makes_no_spike(at, missing, junk):
    assume(not junk or (len(junk) - missing) % SIZE)  # with no checksum, bytes changed in place cannot show
    data = b"".join(PACKETS[:40])
    samples, numbers = parse(data[:at] + junk + data[at + missing :])
    first, last = at // SIZE - 1, (at + missing) // SIZE
    assert set(range(39)) - set(range(first, last + 1)) <= set(numbers.tolist())
    assert np.abs(samples).max() < 200


def test_two_halves_that_look_like_one_packet_are_not_a_spike():
    below, above = ([cyton_packet(n, [uv] * 8) for n in range(20)] for uv in (-5, 5))
    samples, _ = parse(b"".join(below[:10]) + below[10][:3] + above[12][3:] + b"".join(above[13:]))
    assert np.abs(samples) == pytest.approx(5, abs=0.02)


def test_samples_that_look_like_a_header_and_a_footer_do_not_capture_the_finder():
    data = b"".join(bytes([0xA0, n]) + b"\x00\xc0\xa0" * 8 + bytes(6) + b"\xc0" for n in range(20))
    assert parse(data[3:])[1].tolist() == list(range(1, 19))


@given(st.lists(st.binary(max_size=80) | st.sampled_from([*PACKETS[:6], b"\xa0" * 99, b"".join(PACKETS[:9])])))
def test_any_bytes_give_rising_numbers_and_values_in_range(pieces):
    samples, numbers = parse(b"".join(pieces))
    assert (np.diff(numbers) > 0).all()
    assert (np.abs(samples) < 187501).all()
    assert (np.diff(DaisyPairs().feed(samples, numbers)[1]) > 0).all()


@pytest.mark.parametrize(("lost", "silence_s"), [(100, 0.4), (300, 1.2), (0, 1.5)])
def test_the_time_tells_a_long_loss_from_a_delay(lost, silence_s):
    unwrapper = CounterUnwrapper()
    unwrapper.count(np.arange(50), 10.0)
    assert unwrapper.count(np.array([50 + lost]) % 256, 10.0 + silence_s).tolist() == [50 + lost]


def test_a_daisys_packets_are_paired_odd_then_even_and_half_a_pair_is_a_loss():
    pairs, numbers = DaisyPairs(), np.array([0, 1, 2, 3, 5, 6, 8, 9, 10])
    found = [pairs.feed(np.full((1, 8), float(n)), np.array([n])) for n in numbers]
    assert np.concatenate([samples for samples, _ in found])[:, [7, 8]].tolist() == [[1, 2], [5, 6], [9, 10]]
    assert np.concatenate([numbers for _, numbers in found]).tolist() == [0, 2, 4]
