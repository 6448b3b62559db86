"""The choosers alone, fed with made-up evidence."""

from collections import Counter
from itertools import pairwise

import pytest

from bci_assist.control.choosing.oddball.blink_evidence import ReactionModel
from bci_assist.control.choosing.oddball.chooser import OddballChooser, OddballRules
from bci_assist.control.choosing.protocol import Choice
from bci_assist.control.choosing.sequence import SequenceChooser
from bci_assist.values.intents import (
    EyesClosed,
    EyesOpened,
    Gesture,
    HighlightShown,
    ReactionTime,
    SsvepEstimate,
    SynchronyEstimate,
)

CHOICES = [Choice(i % 4) for i in range(44)]
PAPERS = [Choice(stimulus) for stimulus, count in enumerate((8, 7, 8)) for _ in range(count)]


def run(chooser, choices, wanted, *, begin=0.0, seconds=30, reaction=0.3, screen_delay=0.02, looks=True):
    """The choice, when it was made, and each frame's highlight. A reaction of None never blinks."""
    chooser.offer(choices, begin)
    frames, waiting = [], []
    for frame in range(round(seconds * 60)):
        t = begin + frame / 60
        highlight = chooser.highlight(t)
        if highlight and not (frames and frames[-1] is highlight):
            waiting.append(HighlightShown(t + screen_delay, highlight.number))
            if wanted in highlight.members and reaction:
                onset = t + screen_delay + reaction
                waiting += [EyesClosed(onset + 0.05, onset), EyesOpened(onset + 0.35, onset, 0.13, Gesture.BLINK)]
        frames.append(highlight)
        if frame % 8 == 0:
            at = [looks and i == choices[wanted].stimulus for i in range(4)]
            waiting += [SsvepEstimate(t, tuple(at), (0.0,) * 4), SynchronyEstimate(t, tuple(map(float, at[:3])))]
        for intent in sorted((intent for intent in waiting if intent.t <= t), key=lambda intent: intent.t):
            waiting.remove(intent)
            chooser.handle(intent)
        if (choice := chooser.decide(t)) is not None:
            return choice, t - begin, frames
    return None, seconds, frames


def oddball(calibrated=None):
    return OddballChooser(OddballRules(), 4, ReactionModel(calibrated))


@pytest.mark.parametrize("reaction", [0.2, 0.35, 0.55, 0.8])
def test_an_unknown_reaction_time_is_learnt_on_the_way(reaction):
    chooser = oddball()
    results = [run(chooser, CHOICES, key, begin=31 * i, reaction=reaction)[0] for i, key in enumerate(range(0, 44, 5))]
    assert results == list(range(0, 44, 5))


def test_blinks_are_timed_from_when_the_highlight_really_appeared():
    for wanted in range(0, 44, 7):
        assert run(oddball(ReactionTime(0.3, 0.04)), CHOICES, wanted, screen_delay=0.25)[0] == wanted


def test_what_is_expected_comes_sooner_and_what_is_ruled_out_still_comes():
    choices = [Choice(i % 4, chance=1.0 if i == 5 else 1e-12) for i in range(44)]
    (expected, soon, _), (unexpected, late, _) = (run(oddball(), choices, wanted) for wanted in (5, 9))
    assert (expected, unexpected) == (5, 9)
    assert soon < late < 12


@pytest.mark.slow
def test_the_ssvep_speeds_a_choice_and_a_high_risk_one_takes_longer():
    def seconds(choices, **how):
        return sum(run(oddball(), choices, wanted, **how)[1] for wanted in range(0, 44, 5))

    assert seconds(CHOICES) < seconds(CHOICES, looks=False)
    assert seconds(CHOICES) < seconds([Choice(i % 4, high_risk=True) for i in range(44)])


def test_a_look_alone_chooses_nothing_however_likely_the_key():
    choices = [Choice(i % 4, chance=1.0 if i == 5 else 1e-12) for i in range(44)]
    choice, _, frames = run(oddball(), choices, 5, reaction=None, seconds=60)
    assert choice is None
    groups = list({id(group): group for group in frames if group}.values())
    assert all(len({choices[m].stimulus for m in group.members}) == len(group.members) for group in groups)
    for key in range(44):
        gaps = [b - a for a, b in pairwise(group.due for group in groups if key in group.members)]
        assert 0.69 < min(gaps) <= max(gaps) < 8


def test_the_papers_sequence_is_eight_groups_350_ms_on_and_50_off_and_repeats_without_a_blink():
    choice, _, frames = run(SequenceChooser(ReactionTime()), PAPERS, 0, reaction=None, seconds=7)
    assert choice is None
    assert [bool(frame) for frame in frames[:192]] == ([True] * 21 + [False] * 3) * 8
    first, second = ([frame.members for frame in frames[begin : begin + 192 : 24]] for begin in (0, 225))
    assert first != second
    for groups in (first, second):
        assert Counter(map(len, groups)) == {3: 7, 2: 1}
        assert sorted(member for group in groups for member in group) == list(range(23))
        assert all(len({PAPERS[member].stimulus for member in group}) == len(group) for group in groups)


@pytest.mark.parametrize("wanted", range(0, 23, 3))
def test_in_the_papers_way_the_blink_picks_the_group_and_the_index_the_key(wanted):
    choice, seconds, _ = run(SequenceChooser(ReactionTime(), seed=wanted), PAPERS, wanted)
    assert choice == wanted
    assert 3.2 <= seconds < 3.7
