"""Keeps a return to older settings from bringing back flicker that has been refused since."""

import difflib
import re

from bci_assist.profiles.settings import Settings

_CONSENT, _BLINK_ONLY = "safety.flicker_consent", "access.blink_only"
_SAFE = {_CONSENT: False, "safety.photosensitive": True, "safety.sweep_15_to_25_hz": False}
NO_FLICKER = {_CONSENT: False, _BLINK_ONLY: True}


def refusals_since(older: Settings, now: Settings) -> dict[str, bool]:
    """Returns the changes that make `older` allow no more flicker than `now`."""
    return {key: safe for key, safe in _SAFE.items() if _value(now, key) == safe != _value(older, key)}


def risk_answers_since(older: Settings, now: Settings) -> dict[str, str]:
    """Returns the screening answers of `now` that rule out flicker, and that `older` does not have."""
    risk_answers = now.screening.risk_answers.items() - older.screening.risk_answers.items()
    return {f"screening.{name}": answer for name, answer in sorted(risk_answers)}


def refusals_in(damaged: str, good_text: str, good: Settings) -> dict[str, bool]:
    """Returns the refusals of flicker that a damaged settings text may contain.

    The edit that broke the file may be the refusal itself, as in `photosensitive = ture`. So any new line that looks
    like one of these settings counts as a refusal, unless it plainly is not one.
    """
    if good_text.startswith(damaged.rstrip("\0\n\ufffd")):
        return {}  # cut short, not edited
    lines = damaged.lower().splitlines()
    new_lines = set(lines) - set(good_text.lower().splitlines())
    found = {
        key: safe
        for key, safe in (_SAFE | {_BLINK_ONLY: True}).items()
        if _value(good, key) != safe and any(_mentions(line, key) and not _allows(line, safe) for line in new_lines)
    }
    if good.safety.flicker_consent and "[safety]" in lines and not any(_mentions(line, _CONSENT) for line in lines):
        found[_CONSENT] = False
    # Consent cannot be asked for and saved while the file is damaged, and the person still needs a way in.
    return found | NO_FLICKER if _CONSENT in found else found


def _mentions(line: str, key: str) -> bool:
    words = re.findall(r"\w+", line.partition("=")[0][:200])
    names = [key.partition(".")[2], *(["consent"] if key == _CONSENT else [])]
    return any(difflib.get_close_matches(name, [*words, "_".join(words)], cutoff=0.75) for name in names)


def _allows(line: str, safe: bool) -> bool:
    return bool(re.match(rf"[^#=]*=\s*{str(not safe).lower()}\s*(#|$)", line))


def _value(settings: Settings, key: str) -> bool:
    section, name = key.split(".")
    return bool(getattr(getattr(settings, section), name))
