"""Runs checks side by side, so that one which fails or hangs costs only its own line."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from bci_assist.desktop.backend import Finding
from bci_assist.errors import UserError

AGAIN = "Check again. If it stays so, restart the computer."


class Check(NamedTuple):
    name: str
    look: Callable[[], Iterable[Finding]]
    vital: bool = False  # it is a problem if this refuses or hangs
    limit_s: float = 20.0


def level(finding: Finding) -> str:
    return "problem" if finding.fatal else "note" if finding.remedy else "ok"


def explained(name: str, message: object, fatal: bool = False) -> Finding:
    """Our messages give the cause in their first sentence, and then the remedy."""
    cause, stop, remedy = str(message).partition(". ")
    return Finding(name, cause + stop.strip(), remedy or AGAIN, fatal)


def run_checks(checks: Sequence[Check]) -> Iterator[Finding]:
    """In their order. What a check has found before it fails is kept."""
    began = time.monotonic()
    results: list[list[Finding]] = [[] for _ in checks]
    threads = [threading.Thread(target=_look, args=job, daemon=True) for job in zip(checks, results, strict=True)]
    for thread in threads:
        thread.start()
    for check, found, thread in zip(checks, results, threads, strict=True):
        thread.join(max(0.0, began + check.limit_s - time.monotonic()))
        late = thread.is_alive()
        yield from tuple(found)
        if late:
            yield Finding(check.name, f"It gave no answer in {check.limit_s:g} seconds.", AGAIN, check.vital)


def _look(check: Check, found: list[Finding]) -> None:
    try:
        for finding in check.look():
            found.append(finding)
    except UserError as error:
        found.append(explained(check.name, error, check.vital))
    except Exception as error:  # only its kind, since its text could hold anything
        found.append(Finding(check.name, f"This could not be checked ({type(error).__name__}).", AGAIN))
