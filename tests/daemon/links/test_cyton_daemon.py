"""The real daemon on a Cyton that is emulated on a pty."""

from collections import defaultdict

import numpy as np
import pytest

from support.boards import CytonRig
from support.live import let_signal_pass, pointer, signal_time, status, wait_for

pytestmark = [pytest.mark.realtime, pytest.mark.usefixtures("display")]


class Wearer(CytonRig):
    """Noise, with a response at O1 and O2 while they look."""

    looks_at_hz, random = 0.0, np.random.default_rng(0)

    def signal(self, seconds):
        response = np.outer(np.sin(2 * np.pi * self.looks_at_hz * seconds), [0, 0, 0, 0, 0, 0, 8, 5])
        return self.random.normal(0, 5, response.shape) + response


def test_switching_the_board_off_stops_the_pointer_and_switching_it_on_gives_control_back(daemon, tmp_path):
    def moves():
        before = pointer()
        wait_for(lambda: pointer() != before, what="movement")

    def is_lost():
        t, place = signal_time(), pointer()
        if signal_time() == t:
            places[t].add(place)
        return status()["source"] == "lost"

    board, places = Wearer(tmp_path), defaultdict(set)
    try:
        board.switch_on()
        daemon("--source", board.spec, "--mode", "analogue", "--frequencies", "right=13")
        wait_for(lambda: status()["state"] == "awake")
        let_signal_pass(2)  # for the decoder to learn the noise
        board.looks_at_hz = 13
        moves(), moves()

        board.switch_off()
        wait_for(is_lost, what="the loss")
        assert places[signal_time()] == {pointer()}, "it moved after the last sample"
        assert status()["state"] == "no-signal"

        board.switch_on()
        wait_for(lambda: status()["state"] == "awake")
        moves()
    finally:
        board.dispose()
