#!/usr/bin/env python3
"""Builds an installer into dist/. docs/guides/install.md says what each one needs."""

import argparse
import sys
import tempfile
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import start
from packing.project import BuildJob


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("kind", choices=["deb", "windows", "macos"])
    python = parser.add_mutually_exclusive_group()
    python.add_argument("--python", type=Path, metavar="DIR", help="bundle this Python instead of downloading one")
    python.add_argument(
        "--own-python", action="store_true", help="give a deb a Python too, so that it fits any release"
    )
    parser.add_argument("--out", type=Path, default=start.ROOT / "dist", metavar="DIR")
    parser.add_argument("--quick", action="store_true", help="for trying it out: no compression")
    return parser.parse_args()


def main() -> None:
    start.require_recent_python()
    args = parse()
    if not (find_spec("uv") and find_spec("PIL")):
        if Path(sys.prefix) == start.ENVIRONMENT and start.is_installed("[dev]"):
            sys.exit(f"{start.ENVIRONMENT} lacks uv or Pillow. Delete that folder, and try again.")
        start.install_debian_packages(start.debian_packages("--help"))
        start.install_python_packages("[dev]")
        start.hand_over([str(start.PYTHON), *sys.argv])
    with tempfile.TemporaryDirectory(prefix="bci-") as work:
        job = BuildJob(Path(work), args.out.absolute(), args.python, args.own_python, args.quick)
        try:
            job.out.mkdir(parents=True, exist_ok=True)
            print(import_module(f"packing.{args.kind}").build(job))
        except OSError as error:
            sys.exit(f"The build failed: {error}. Check that the folders are yours and that the disk has room.")


if __name__ == "__main__":
    main()
