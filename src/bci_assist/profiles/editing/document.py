"""Parses settings from TOML, with errors that a carer can act on, and edits the text without losing its comments."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any, get_origin

import tomlkit
from pydantic import ValidationError
from tomlkit.exceptions import TOMLKitError

from bci_assist.errors import UserError
from bci_assist.profiles.editing.descriptions import all_settings
from bci_assist.profiles.editing.validation import explain, explain_syntax, line_of, syntax_line, unknown
from bci_assist.profiles.settings import FORMAT_VERSION, ApplicationOverrides, Settings
from bci_assist.profiles.storage.files import NewerVersion

_VERSION = re.compile(r"""^[ \t]*version[ \t]*=[ \t]*["']?([0-9]{1,9})""", re.IGNORECASE | re.MULTILINE)
_BOOLEAN = re.compile(r"=\s*(true|false)(?=\s*($|[#,}]))", re.IGNORECASE)
_MOST_CAPITALISED = 100
_EDITED = "The changed profile"


def parse_settings(text: str, origin: str) -> Settings:
    """Returns the settings in a TOML text. `origin` names the text in error messages."""
    # The version is checked first, since a newer version may write what this one cannot parse.
    if (version := _VERSION.search(re.split(r"(?m)^[ \t]*\[", text)[0])) and int(version[1]) > FORMAT_VERSION:
        raise NewerVersion(origin)
    try:
        data = _lower_keys(_read(text, origin)[1], [], text, origin)
    except RecursionError:
        raise UserError(f"{origin} has too many brackets inside one another. Remove them.") from None
    if "version" not in data:
        raise UserError(f"{origin} has no version line, so it may be damaged. If not, begin it with: version = 1")
    if type(data["version"]) is int and data["version"] > FORMAT_VERSION:
        raise NewerVersion(origin)
    if type(data["version"]) is not int or data["version"] < 1:
        raise UserError(
            f"{origin}{line_of(['version'], text)}: the version must be a whole number without quotes, "
            f"as in: version = {FORMAT_VERSION}"
        )
    if isinstance(source := data.get("source"), dict) and isinstance(source.get("spec"), str):
        kind, colon, detail = source["spec"].partition(":")
        source["spec"] = kind.strip().lower() + colon + detail
    try:
        return Settings.model_validate(data)
    except ValidationError as error:
        path, problem = explain(error)
        raise UserError(f"{origin}{line_of(path, text)}: {problem}") from None


def edit_settings(text: str, changes: Mapping[str, Any]) -> str:
    """Returns valid text with these dotted keys changed. A value of None removes its key."""
    if not changes:
        return text
    try:
        document = tomlkit.parse(_read(text, _EDITED)[0])
        for dotted, value in changes.items():
            _put(document, dotted, value)
        edited = tomlkit.dumps(document)
        edited.encode()
        # What will be read back is what is checked: an unusual layout of the text can change what an edit means.
        written, meant = _read(edited, _EDITED)[1], document.unwrap()
        Settings.model_validate(_lower_keys(written, [], edited, _EDITED))
    except ValidationError as error:
        raise UserError(explain(error)[1]) from None
    except UnicodeEncodeError:
        raise UserError("That text has characters that cannot be saved. Type it again.") from None
    except TOMLKitError as error:
        raise UserError(f"This change cannot be written ({error}). Make it in profile.toml by hand.") from None
    return edited if written == meant else tomlkit.dumps(meant)


def changed_settings(settings: Settings, changes: Mapping[str, Any], origin: str) -> Settings:
    """Returns a copy with these dotted keys changed, checked as a file would be."""
    return parse_settings(edit_settings(tomlkit.dumps(settings.model_dump(mode="json")), changes), origin)


def _put(table: Any, dotted: str, value: Any) -> None:
    *sections, key = _parts(dotted)
    for section in sections:
        if (section := _as_written(section, table)) not in table:
            # A table of frequencies is the whole list, so the ones in force until now have to be written out.
            table[section] = dict(Settings().frequencies) if section == "frequencies" else {}
        table = table[section]
    if value is None:
        table.pop(_as_written(key, table), None)
    else:
        table[_as_written(key, table)] = value


def _as_written(key: str, table: Mapping[str, Any]) -> str:
    return next((written for written in table if written.strip().lower() == key.lower()), key)


def _read(text: str, origin: str) -> tuple[str, dict[str, Any]]:
    """Returns the text with `True` and `False` in small letters, as TOML requires, and its parsed content."""
    lines = text.split("\n")
    for _ in range(_MOST_CAPITALISED):
        try:
            return text, tomllib.loads(text)
        except tomllib.TOMLDecodeError as error:
            number = syntax_line(error, text)
            line = lines[number - 1]
            lines[number - 1] = _BOOLEAN.sub(lambda found: found[0].lower(), line)
            if lines[number - 1] == line:
                raise UserError(f"{origin}, line {number}: {explain_syntax(error, line)}") from None
            text = "\n".join(lines)
        except ValueError:
            raise UserError(f"{origin} has a number with too many digits. Correct it.") from None
    raise UserError(f"{origin}, line {number}: write true and false in small letters.")


def _lower_keys(table: dict[str, Any], path: list[str], text: str, origin: str) -> dict[str, Any]:
    lowered = {}
    for written, value in table.items():
        here = [*path, key := written.strip().lower()]
        if key in lowered:
            raise UserError(f"{origin}{line_of(here, text)}: {'.'.join(here)} is in the file twice. Keep one.")
        lowered[key] = _lower_keys(value, here, text, origin) if isinstance(value, dict) else value
    return lowered


def _parts(dotted: str) -> list[str]:
    """Splits a dotted key. An application's name may have dots of its own."""
    section, _, rest = dotted.partition(".")
    return [section, *rest.rsplit(".", 2)]


def parse_value(key: str, words: str) -> Any:
    """Converts the text that somebody typed for a setting into a value of that setting's type."""
    fields = dict(all_settings())
    if len(parts := _parts(key)) == 4 and parts[0] == "applications" and parts[2] in ApplicationOverrides.model_fields:
        key = ".".join(parts[2:])
    if key not in fields:
        raise UserError(unknown(key))
    kind, plain = fields[key].annotation, words.strip().lower()
    if get_origin(kind) is tuple:
        return [word.strip() for word in words.split("|" if key == "keyboard.phrases" else ",") if word.strip()]
    if kind is str:
        return words
    if kind is bool:
        return {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}.get(plain, plain)
    if key.startswith("frequencies.") and plain in ("off", "none"):
        return None
    try:
        return float(plain.replace(",", "."))
    except ValueError:
        return plain
