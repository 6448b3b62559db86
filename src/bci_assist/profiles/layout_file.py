"""Parses a keyboard layout. One that is broken, or has a page with no way back, is refused with its line number."""

import difflib
import re
import tomllib
import unicodedata
from collections.abc import Mapping
from typing import Any, NoReturn

from bci_assist.errors import UserError
from bci_assist.values.keys import COMMANDS, GAP, MODIFIERS, NAMED_KEYS, Key, KeyboardLayout, KeyKind, KeyPage

FORMAT_VERSION = 1
MOST_ROWS, MOST_IN_A_ROW = 6, 14
LOWEST_HZ, HIGHEST_HZ = 4.0, 45.0
_ENTRIES = {
    "version": int,
    "language": str,
    "tight": str,
    "phrases": list,
    "pages": dict,
    "labels": dict,
    "frequencies": dict,
}
_PAGE_ENTRIES = {"keys": str, "stay": bool}
_EXAMPLES = {int: "1", str: '"text"', list: '["one", "two"]', bool: "true or false", dict: "a [table]"}
_ARROWS = {"up": "↑", "down": "↓", "left": "←", "right": "→"}


def parse_layout(text: str, origin: str) -> KeyboardLayout:
    return _LayoutParser(text, origin).layout()


class _LayoutParser:
    def __init__(self, text: str, origin: str) -> None:
        self._text, self._origin = unicodedata.normalize("NFC", text), origin

    def layout(self) -> KeyboardLayout:
        try:
            data = tomllib.loads(self._text)
        except tomllib.TOMLDecodeError as error:
            place = re.search(r"\(at line (\d+)", str(error))
            unclosed = self._text.count("\n", 0, max(0, self._text.rfind("= '''"))) + 1
            line = int(place[1]) if place else unclosed
            raise UserError(f"{self._origin}, line {line}: this is not valid TOML: {error}. Correct it.") from None
        self._check_entries(data, _ENTRIES, "")
        if data.get("version", FORMAT_VERSION) > FORMAT_VERSION:
            self._refuse("it was made for a newer bci-assist. Upgrade to use it", "version")
        if not data.get("pages"):
            self._refuse("it has no pages. Add one, such as [pages.letters] with its keys")
        for name, value in [*data.get("labels", {}).items(), *(("phrases", one) for one in data.get("phrases", ()))]:
            if not isinstance(value, str) or not value.isprintable():
                self._refuse(
                    f"{name} needs one line of text in quotation marks", "" if name == "phrases" else "labels", name
                )
        pages = {name: self._page(name, data) for name in data["pages"]}
        self._check_ways_back(pages)
        given = {name: data[name] for name in ("language", "tight") if name in data}
        frequencies = self._frequencies(data.get("frequencies", {}), pages)
        return KeyboardLayout(pages, phrases=tuple(data.get("phrases", ())), frequencies=frequencies, **given)

    def _check_entries(self, table: Mapping[str, Any], kinds: Mapping[str, type], section: str) -> None:
        for name, value in table.items():
            if name not in kinds:
                self._refuse(f"there is no entry called {name}. {_advice(name, list(kinds))}", section, name)
            if not isinstance(value, kinds[name]):
                self._refuse(f"{name} must be written like this: {_EXAMPLES[kinds[name]]}", section, name)

    def _page(self, name: str, data: Mapping[str, Any]) -> KeyPage:
        section, entries = f"pages.{name}", data["pages"][name]
        if not isinstance(entries, dict):
            self._refuse(f"a page begins with a line of its own: [{section}]", "pages", name)
        self._check_entries(entries, _PAGE_ENTRIES, section)
        rows: list[tuple[Key, ...]] = []
        names: set[str] = set()
        for line in filter(None, map(str.strip, entries.get("keys", "").splitlines())):
            try:
                rows.append(tuple(_key(word, list(data["pages"]), data.get("labels", {})) for word in line.split()))
            except ValueError as error:
                self._refuse(str(error), section, line)
            if len(rows) > MOST_ROWS or len(rows[-1]) > MOST_IN_A_ROW:
                limit = f"{MOST_ROWS} rows of {MOST_IN_A_ROW} keys"
                self._refuse(f"a page holds at most {limit}. Move some to another page", section, line)
            for key in (key for key in rows[-1] if key.kind not in (KeyKind.GAP, KeyKind.WORD, KeyKind.PHRASE)):
                if key.name in names:
                    self._refuse(f"the key {key.name} is on this page twice. Remove one", section, line)
                names.add(key.name)
        if not names:
            self._refuse(f"the page {name} has no fixed keys. Add some, as in keys = 'a b c'", section)
        return KeyPage(tuple(rows), entries.get("stay", False))

    def _check_ways_back(self, pages: Mapping[str, KeyPage]) -> None:
        safe = {next(iter(pages))}
        for _ in pages:
            safe |= {
                name
                for name, page in pages.items()
                if any(key.kind is KeyKind.PAGE and key.value in safe for row in page.rows for key in row)
            }
        for name in pages:
            if name not in safe:
                first = next(iter(pages))
                self._refuse(f"the page {name} has no way back. Add the key page:{first} to it", f"pages.{name}")

    def _frequencies(self, table: Mapping[str, Any], pages: Mapping[str, KeyPage]) -> dict[str, float]:
        found: dict[str, float] = {}
        for words, names in table.items():
            hz = float(words) if re.fullmatch(r"\d+(\.\d+)?", words) else 0.0
            if not LOWEST_HZ <= hz <= HIGHEST_HZ or not isinstance(names, str):
                example = f'"7.5" = "a b c", from {LOWEST_HZ:g} to {HIGHEST_HZ:g} Hz'
                self._refuse(f"a frequency and its keys are written like this: {example}", "frequencies", words)
            found |= dict.fromkeys(names.split(), hz)
        for name, page in pages.items():
            for key in (key for row in page.rows for key in row if table and key is not GAP):
                if key.name not in found or key.kind in (KeyKind.WORD, KeyKind.PHRASE):
                    self._refuse(f"the key {key.name} of page {name} has no frequency. Add it here", "frequencies")
        return found

    def _refuse(self, problem: str, *trail: str) -> NoReturn:
        """Raises `UserError` with a line number, found by searching the file for each part of `trail` in turn."""
        place = 0
        for words in filter(None, trail):
            found = re.compile(rf"""^[^#\n]*?(?<![\w-]){re.escape(words)}(?![\w-])""", re.M).search(self._text, place)
            place = found.end() if found else place
        line = self._text.count("\n", 0, place) + 1
        raise UserError(f"{self._origin}, line {line}: {problem.rstrip('.')}{'' if problem[-1] == '?' else '.'}")


def _key(word: str, pages: list[str], labels: Mapping[str, str]) -> Key:
    plain = word.lower()
    if len(word) == 1:
        return Key(word, labels.get(word, word), KeyKind.TEXT, word)
    if plain == "gap":
        return GAP
    prefix, _, rest = word.partition(":")
    if prefix.lower() == "text" and rest:
        return Key(word, labels.get(word, rest), KeyKind.TEXT, rest)
    if prefix.lower() == "page" and rest:
        if rest not in pages:
            raise ValueError(f"there is no page called {rest}. {_advice(rest, pages)}")
        return Key(f"page:{rest}", labels.get(word, rest.title()), KeyKind.PAGE, rest)
    label = labels.get(plain, _ARROWS.get(plain, plain.replace("-", " ").title()))
    for kind, names in ((KeyKind.MODIFIER, MODIFIERS), (KeyKind.COMMAND, COMMANDS)):
        if plain in names:
            return Key(plain, label, kind, plain)
    if plain in ("word", "phrase"):
        return Key(plain, "", KeyKind(plain))
    *modifiers, last = re.split(r"\+(?!$)", "super" if plain == "super-key" else plain)
    for part, known in [*((name, MODIFIERS) for name in modifiers), (last, NAMED_KEYS)]:
        if part not in known and not (len(part) == 1 and known is NAMED_KEYS):
            meant = known if modifiers else (*NAMED_KEYS, *MODIFIERS, *COMMANDS, "word", "phrase", "gap")
            close = difflib.get_close_matches(part, meant, n=1)
            advice = f"Did you mean {close[0]}?" if close else f"Put spaces between keys, or write text:{word}"
            raise ValueError(f"there is no key called {word}. {advice}")
    return Key(plain, label, KeyKind.STROKE, last, tuple(modifiers))


def _advice(name: str, known: list[str]) -> str:
    close = difflib.get_close_matches(name.lower(), known, n=1)
    return f"Did you mean {close[0]}?" if close else f"Choose from: {', '.join(known)}."
