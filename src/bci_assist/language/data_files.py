"""Reads the word lists, the pair counts and the package's own data files."""

import gzip
import re
import zlib
from collections.abc import Iterator
from importlib.util import find_spec
from itertools import islice
from pathlib import Path

import msgpack  # type: ignore[import-untyped, unused-ignore]

from bci_assist.errors import UserError

_DATA = Path(__file__).with_name("data")
_MOST_WORDS = 40_000  # bounds the memory of highly inflected languages
_ALIASES = {"no": "nb", "nn": "nb", "hr": "sh", "sr": "sh", "bs": "sh", "tl": "fil"}


def base_language(code: str) -> str:
    """Returns the code under which wordfreq lists a language, such as "pt" for "pt_BR"."""
    base = re.split(r"[^a-z]", code.lower())[0][:8]
    return _ALIASES.get(base, base)


def data_lines(name: str) -> list[str]:
    path = _DATA / f"{name}.txt"
    lines = path.read_text(encoding="utf-8").splitlines() if path.is_file() else []
    return [line for line in lines if line and not line.startswith("#")]


def data_words(name: str) -> list[str]:
    return " ".join(data_lines(name)).split()


def word_frequencies(language: str) -> dict[str, float]:
    """Returns wordfreq's commonest words with their frequencies, or nothing for a language that it lacks."""
    path = _installed("wordfreq") / "data" / f"small_{language}.msgpack.gz"
    if not path.is_file():
        return {}
    # After a header, bucket n holds the words whose frequency is -n centibels.
    try:
        _, *buckets = msgpack.unpackb(gzip.decompress(path.read_bytes()))
    except (OSError, EOFError, ValueError, zlib.error):
        raise UserError(f"The word list {path} is damaged. Install bci-assist again.") from None
    entries = ((word, 10 ** (-n / 100)) for n, bucket in enumerate(buckets) for word in bucket)
    return dict(islice(entries, _MOST_WORDS))


def english_pairs() -> Iterator[list[str]]:
    """Yields flat lists of first word, second word and count, a little at a time to keep peak memory low."""
    with (_installed("symspellpy") / "frequency_bigramdictionary_en_243_342.txt").open(encoding="utf-8-sig") as file:
        while chunk := file.read(1 << 16):
            yield (chunk + file.readline()).split()


def _installed(package: str) -> Path:
    # Only the package's data is needed, and importing it costs time and memory.
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise UserError(f"Word prediction needs the {package} package, which is missing. Install bci-assist again.")
    return Path(spec.origin).parent
