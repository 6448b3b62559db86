"""Implements the `profile` and `layout` commands, and `report`."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import tomlkit

from bci_assist.daemon.ipc.client import NotRunning, ask
from bci_assist.errors import UserError
from bci_assist.profiles.editing.document import parse_value
from bci_assist.profiles.editing.validation import check_stop_keys
from bci_assist.profiles.layouts import layout_file, layout_files, own_file, read_layout
from bci_assist.profiles.storage.export import export_profile, import_profile
from bci_assist.profiles.storage.files import read_text, write_text
from bci_assist.profiles.store import ProfileStore
from bci_assist.values.keys import GAP


def list_profiles(_: Namespace) -> None:
    print(*ProfileStore().names(), sep="\n")


def create(args: Namespace) -> None:
    ProfileStore().create(args.name, args.preset)


def show(args: Namespace) -> None:
    profile = ProfileStore().load(args.name)
    settings = profile.settings.model_dump(mode="json")
    if args.json:
        summary = profile.calibration.model_dump(mode="json", exclude={"looks": {"models"}, "blinks": {"model"}})
        print(json.dumps({"name": profile.name, **settings, "calibration": summary}))
    else:
        print(tomlkit.dumps(settings), end="")


def change(args: Namespace) -> None:
    key = args.key.strip().lower().replace("title-bar", "title_bar")
    if key == "keyboard.layout":
        read_layout(layout_file(args.value, ProfileStore().folder(args.name)))
    elif key == "safety.hotkey":
        check_stop_keys(args.value)
    ProfileStore().change(args.name, {key: parse_value(key, args.value)})


def forget(args: Namespace) -> None:
    # A running daemon forgets first, or it would save the words again.
    with suppress(NotRunning):
        ask("forget", profile=args.name)
    ProfileStore().forget_words(args.name)


def history(args: Namespace) -> None:
    versions = ProfileStore().history(args.name)
    for version in versions:
        print(f"{version.number:>4}  {version.when.astimezone():%Y-%m-%d %H:%M}  {version.summary}")
    if not versions:
        print("Nothing has been saved to this profile yet.")


def restore(args: Namespace) -> None:
    restored = ProfileStore().restore(args.name, args.to)
    print(f"{args.name} is back to version {restored.number}.")
    _tell(restored.notices)


def export(args: Namespace) -> None:
    _tell(export_profile(ProfileStore(), args.name, args.file))


def import_file(args: Namespace) -> None:
    imported = import_profile(ProfileStore(), args.file, args.new_name)
    print(f"Imported {imported.name}.")
    _tell(imported.notices)


def _tell(notices: Iterable[str]) -> None:
    for notice in notices:
        print(notice, file=sys.stderr)


def report(args: Namespace) -> None:
    from bci_assist.report.writer import write_report  # slow to load

    write_report(ProfileStore(), args.profile, args.out)
    print(f"Saved the report as {args.out}.")


def list_layouts(_: Namespace) -> None:
    for name, path in layout_files().items():
        print(f"{name:<12}{path}")


def copy_layout(args: Namespace) -> None:
    source, path = layout_file(args.name), own_file(args.new_name or args.name)
    if path.exists():
        raise UserError(f"{path} exists already. Edit that, or give the copy another name with --as.")
    write_text(path, read_text(source))
    print(path)


def check_layout(args: Namespace) -> None:
    layout = read_layout(Path(args.name) if args.name.lower().endswith(".toml") else layout_file(args.name))
    for name, page in layout.pages.items():
        print(f"[{name}]", *(" ".join(key.name for key in row if key is not GAP) for row in page.rows), sep="\n")
