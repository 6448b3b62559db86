"""Implements oddball access: the person looks at a flickering target, and blinks in time with its highlight."""

from bci_assist.control.choosing.oddball.blink_evidence import ReactionModel
from bci_assist.control.choosing.oddball.chooser import OddballChooser
from bci_assist.control.choosing.protocol import AccessMethod, AccessSetup


class OddballAccess(AccessMethod):
    """The access method that joins the SSVEP with the timing of blinks."""

    steers = True
    hold_chooses = False
    hold_on_options = "choose, in time with the blue"
    hold_on_keys = "choose, like a blink"
    # A choice can fall just before the blink that was to confirm it, which must not act on the next screen.
    echo_s = 0.7
    timeout_s = 60.0
    round_s = 10.0

    def __init__(self, setup: AccessSetup) -> None:
        self.stimuli = setup.stimuli
        self.chooser = OddballChooser(setup.oddball, len(setup.stimuli), ReactionModel(setup.reaction))
