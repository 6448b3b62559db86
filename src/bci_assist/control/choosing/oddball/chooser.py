"""Combines the blinks' timing, the SSVEP and the prior into one decision."""

from collections.abc import Sequence

import numpy as np

from bci_assist.control.choosing.oddball.blink_evidence import BlinkEvidence, ReactionModel
from bci_assist.control.choosing.oddball.posterior import ChoicePosterior
from bci_assist.control.choosing.oddball.ssvep_evidence import SsvepEvidence
from bci_assist.control.choosing.protocol import Choice, Highlight, OddballRules, by_stimulus, note_shown
from bci_assist.values.intents import EyesClosed, EyesOpened, HighlightShown, Intent, SsvepEstimate

DARK_S = 0.05
# No choice lights up again sooner: nobody can blink faster, and it stays far below three flashes a second.
SOONEST_AGAIN_S = 0.7
LATEST_AGAIN_SLOTS = 2.0  # times the slots that one round of everything takes
RIVAL_PROBABILITY = 0.04
HIGH_RISK_ERROR_FACTOR = 0.15  # scales the error probability that is accepted
ACTIVE_S = 10.0
_LONGEST_STEP_S = 0.5


class OddballChooser:
    """Lights likely choices more often, and decides once one's posterior passes the threshold."""

    def __init__(self, rules: OddballRules, stimuli: int, reaction: ReactionModel, seed: int = 0) -> None:
        self._rules, self._stimuli, self._reaction = rules, stimuli, reaction
        self._random = np.random.default_rng(seed)
        self._blinks, self._ssvep = BlinkEvidence(), SsvepEvidence()
        self._active_until = -np.inf
        self.offer([Choice(0)], np.inf)

    def offer(self, choices: Sequence[Choice], begin: float, invited: bool = False) -> None:
        self._choices = choices
        self._active_until = begin + ACTIVE_S if invited else self._active_until
        self._posterior = ChoicePosterior(choices, self._stimuli, self._reaction.weights, begin < self._active_until)
        self._classes = [np.array(members) for members in by_stimulus(choices)]
        self._last_lit = np.full(len(choices), begin - SOONEST_AGAIN_S - 0.1)
        self._begin = self._next_due = self._updated_until = begin
        self._recent: list[Highlight] = []
        self._blinks.restart()

    def highlight(self, t: float) -> Highlight | None:
        if t >= self._next_due:
            slot = self._rules.highlight_s + DARK_S
            self._next_due = max(self._next_due + slot, t + slot - DARK_S / 2)
            if members := self._next_group(t, slot):
                self._recent = [*self._recent[-7:], Highlight.of(members, t)]
                self._blinks.expect(self._recent[-1])
        lit = self._recent and t - self._recent[-1].due < self._rules.highlight_s - 1e-6
        return self._recent[-1] if lit else None

    def _next_group(self, t: float, slot: float) -> list[int]:
        """Returns one choice of each frequency. It is random, but likelier choices come sooner."""
        waited = t - self._last_lit
        urgency = np.sqrt(self._posterior.prospects) * waited * self._random.lognormal(0, 0.3, len(waited))
        urgency += 1e3 * waited * (waited > LATEST_AGAIN_SLOTS * slot * max(map(len, self._classes)))
        urgency[waited < SOONEST_AGAIN_S] = 0
        rivals, members = self._posterior.chances > RIVAL_PROBABILITY, []
        for alike in sorted(self._classes, key=lambda alike: -urgency[alike].max()):
            if urgency[alike].any():
                members.append(int(alike[urgency[alike].argmax()]))
                if rivals[members[-1]]:
                    urgency[rivals] = 0  # one blink for two of them would not tell them apart
        self._last_lit[members] = t
        return members

    def handle(self, intent: Intent) -> None:
        if isinstance(intent, HighlightShown):
            note_shown(self._recent, intent)
        elif isinstance(intent, EyesClosed | EyesOpened):
            self._blinks.handle(intent, is_active=intent.t < self._active_until)
        elif isinstance(intent, SsvepEstimate) and intent.t > self._updated_until:
            self._posterior.update_ssvep(self._ssvep.weigh(intent, self._catch_up(intent.t)))

    def _catch_up(self, t: float) -> float:
        seconds, self._updated_until = min(t - self._updated_until, _LONGEST_STEP_S), t
        self._posterior.predict(seconds)
        return seconds

    def decide(self, t: float) -> int | None:
        if t - self._updated_until > _LONGEST_STEP_S:
            self._catch_up(t)
        for members, ratios in self._blinks.likelihoods(t):
            self._posterior.update_blink(members, ratios)
        chances = self._posterior.chances
        best = int(chances.argmax())
        error = (1 - self._rules.sureness) * (HIGH_RISK_ERROR_FACTOR if self._choices[best].high_risk else 1.0)
        if chances[best] < 1 - error or best not in self._blinks.answered or self._blinks.closed_since is not None:
            return None
        self._reaction.learn(self._posterior.reactions(best))
        self._ssvep.learn(self._choices[best].stimulus)
        self._blinks.restart(explained_since=self._begin)
        # A choice after a long pause may be a false one, so it must not make further choices easier.
        self._active_until = t + ACTIVE_S if t - self._begin < ACTIVE_S else -np.inf
        return best
