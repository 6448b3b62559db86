"""Describes the settings as plain data, for the settings window and the manual."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from bci_assist.profiles.settings import ApplicationOverrides, Hertz, Section, Settings
from bci_assist.values.geometry import DIRECTIONS


@dataclass(frozen=True)
class SettingDescription:
    """One setting's dotted key, title, help text, default and allowed values."""

    key: str
    title: str
    help: str
    default: Any
    kind: type
    unit: str = ""
    low: float | None = None
    high: float | None = None
    choices: tuple[str, ...] = ()
    lines: bool = False
    can_be_off: bool = False

    @property
    def section(self) -> str:
        return self.key.partition(".")[0]

    @property
    def name(self) -> str:
        return self.key.rpartition(".")[2]

    @property
    def range(self) -> str:
        limits = " to ".join(f"{limit:g}" for limit in (self.low, self.high) if limit is not None)
        return f"{limits} {self.unit}".strip()


def all_settings() -> Iterator[tuple[str, FieldInfo]]:
    """Yields each setting's dotted key with its pydantic field."""
    for name, field in Settings.model_fields.items():
        if isinstance(field.default, Section):
            yield from ((f"{name}.{key}", inner) for key, inner in type(field.default).model_fields.items())
        elif name == "frequencies":
            yield from ((f"{name}.{direction}", field) for direction in DIRECTIONS)


def descriptions() -> list[SettingDescription]:
    default = flattened(Settings())
    return [_describe(key, field, default.get(key)) for key, field in all_settings()]


def sections() -> dict[str, tuple[str, str]]:
    """Returns the title and the introduction of each section, by its name."""
    return {
        name: (field.title or name.capitalize(), "" if name == "frequencies" else field.description or "")
        for name, field in Settings.model_fields.items()
        if name != "version"
    }


def for_application(application: str) -> list[SettingDescription]:
    """Describes the settings that one application can override. They have no default: they follow the profile's."""
    return [
        replace(each, key=f"applications.{application}.{each.key}", default=None)
        for each in descriptions()
        if each.section in ApplicationOverrides.model_fields
    ]


def flattened(settings: Settings) -> dict[str, Any]:
    """Returns each setting's value by its dotted key."""
    return _flatten(settings.model_dump(mode="json"), "")


def _flatten(table: dict[str, Any], prefix: str) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for name, value in table.items():
        values |= _flatten(value, f"{prefix}{name}.") if isinstance(value, dict) else {prefix + name: value}
    return values


def _describe(key: str, field: FieldInfo, default: Any) -> SettingDescription:
    extra: dict[str, Any] = field.json_schema_extra if isinstance(field.json_schema_extra, dict) else {}
    section, _, name = key.partition(".")
    frequency = section == "frequencies"
    rules = get_args(Hertz)[1].metadata if frequency else field.metadata
    low, high = (next((getattr(rule, end) for rule in rules if hasattr(rule, end)), None) for end in ("ge", "le"))
    return SettingDescription(
        key,
        title=f"Flicker for {name}" if frequency else field.title or name.replace("_", " ").capitalize(),
        help=field.description or "",
        default=default,
        kind=float if frequency else type(default),
        unit=extra.get("unit", ""),
        low=low,
        high=high,
        choices=_choices(field.annotation),
        lines=extra.get("lines", False),
        can_be_off=frequency,
    )


def _choices(kind: Any) -> tuple[str, ...]:
    if get_origin(kind) is Literal:
        return get_args(kind)
    return tuple(member.value for member in kind) if isinstance(kind, type) and issubclass(kind, Enum) else ()
