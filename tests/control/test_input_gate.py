"""Nothing that the person does can act while the input gate is closed."""

import pytest

from bci_assist.control.input_gate import InputGate, InputState
from bci_assist.values.intents import EyesClosed, EyesOpened, GazeEstimate, Gesture, SsvepEstimate, SynchronyEstimate

FINE = {"input_blocked": False, "faulty": False, "yields_to_hand": True}
CLOSERS = {
    InputState.SUSPENDED: lambda gate: gate.note_suspend() or gate.update(1, **FINE),
    InputState.BLOCKED: lambda gate: gate.update(1, **FINE | {"input_blocked": True, "faulty": True}),
    InputState.NO_SIGNAL: lambda gate: gate.update(1, **FINE | {"faulty": True}),
    InputState.HAND_ON_MOUSE: lambda gate: gate.yield_to_hand_until(2) or gate.update(1, **FINE),
}
LOOKS = [SsvepEstimate(1, (True,), (1.0,)), SynchronyEstimate(1, (0.5,)), GazeEstimate(1, 0.5, 0.5)]


@pytest.mark.parametrize("state", CLOSERS)
def test_a_closed_gate_passes_no_look_and_no_gesture_that_began_behind_it(state):
    gate = InputGate()
    assert [gate.admit(look) for look in LOOKS] == LOOKS
    CLOSERS[state](gate)
    assert (gate.state, [gate.admit(look) for look in LOOKS]) == (state, [None] * 3)
    assert gate.admit(EyesClosed(1, 0.9))
    gate.note_samples(2)
    assert gate.update(2, **FINE)
    assert gate.admit(EyesOpened(2, 0.9, 1.1, Gesture.HOLD)).gesture is None
    assert gate.admit(EyesOpened(5, 4, 1, Gesture.HOLD)).gesture is Gesture.HOLD
