"""Implements the `layout` commands, which list, copy and check keyboard layouts."""

from argparse import Namespace
from pathlib import Path

from bci_assist.errors import UserError
from bci_assist.profiles.layouts import layout_file, layout_files, own_file, read_layout
from bci_assist.profiles.storage.files import read_text, write_text
from bci_assist.values.keys import GAP


def list_layouts(_: Namespace) -> None:
    for name, path in layout_files().items():
        print(f"{name:<12}{path}")


def copy(args: Namespace) -> None:
    source, path = layout_file(args.name), own_file(args.new_name or args.name)
    if path.exists():
        raise UserError(f"{path} exists already. Edit that, or give the copy another name with --as.")
    write_text(path, read_text(source))
    print(path)


def check(args: Namespace) -> None:
    layout = read_layout(Path(args.name) if args.name.lower().endswith(".toml") else layout_file(args.name))
    for name, page in layout.pages.items():
        print(f"[{name}]", *(" ".join(key.name for key in row if key is not GAP) for row in page.rows), sep="\n")
