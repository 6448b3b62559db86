"""The messages for bad files, and a guard that turns any library's exception into one of them."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bci_assist.errors import UserError
from bci_assist.values.eeg import Chunk


@contextmanager
def guarded(path: Path, kind: str) -> Iterator[None]:
    """Turns any exception into a `UserError` about this file, and hides the libraries' warnings."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except UserError:
        raise
    except FileNotFoundError as error:
        raise UserError(f"There is no file {error.filename or path}. Check its name and folder.") from None
    except Exception as error:  # the libraries raise every kind there is
        if isinstance(error, OSError) and error.strerror:
            raise UserError(f"Cannot read {path}: {error.strerror}. Name a recording that you may read.") from None
        cause = printable(" ".join(str(error).split())[:120]) or type(error).__name__
        raise UserError(f"{path} is a damaged {kind} file ({cause}). Export the recording again.") from None


def guarded_chunks(path: Path, kind: str, chunks: Iterator[Chunk]) -> Iterator[Chunk]:
    while True:
        with guarded(path, kind):
            chunk = next(chunks, None)
        if chunk is None:
            return
        yield chunk


def printable(text: str) -> str:
    """Replaces control characters, so that a file's own text cannot control the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def no_eeg(path: Path, found: str = "") -> UserError:
    only = f", only {printable(found)[:200]}" if found else ""
    return UserError(f"{path} holds no EEG signal{only}. Choose the file with the recording itself.")


def no_samples(path: Path) -> UserError:
    return UserError(f"{path} holds no samples: the recording ended before any were saved. Record it again.")


def cut_short(seconds: float) -> str:
    """Returns the warning for a file that is only partly whole."""
    return f"The file is cut short or was not closed; using the {seconds:g} s that are whole."
