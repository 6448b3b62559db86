"""Implements `doctor`, which checks this computer and says how to put it right. Nothing flickers."""

import json
import logging
import signal
from argparse import Namespace
from contextlib import closing
from functools import partial

from bci_assist.cli.overrides import with_options
from bci_assist.daemon.logs import logs_folder
from bci_assist.doctor.findings import LEVELS, ReportLine, as_line, heading, sentences, verdict
from bci_assist.doctor.runner import examine, versions
from bci_assist.errors import UserError
from bci_assist.profiles.home import private_runtime_folder
from bci_assist.profiles.store import Profile, ProfileStore
from bci_assist.recordings.errors import printable
from bci_assist.sources.registry import make_source


def doctor(args: Namespace) -> None:
    def load(in_use: str | None) -> Profile:
        store = ProfileStore()
        return with_options(store.load_or_last_good(args.profile or in_use or store.last_used()), args)

    about = versions() | {"logs": str(logs_folder())}
    if not args.json:
        print(*map(printable, heading(about)), "", sep="\n", flush=True)
    lines, source_for = [], partial(make_source, private_folder=private_runtime_folder)
    logging.disable(logging.WARNING)  # the findings report the same things
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the pointer is put back
    try:
        with closing(examine(load, args.source is not None, source_for)) as findings:
            for finding in findings:
                lines.append(as_line(finding))
                if not args.json:
                    _show(lines[-1])
    finally:
        signal.signal(signal.SIGTERM, usual)
        logging.disable(logging.NOTSET)
    works = all(line["level"] != "problem" for line in lines)
    if args.json:
        print(json.dumps(about | {"works": works, "checks": lines}), flush=True)
    else:
        print(f"\n{verdict(lines)}" if works else "", flush=True)
    if not works:
        raise UserError(verdict(lines))


def _show(line: ReportLine) -> None:
    for label, sentence in zip((LEVELS[line["level"]], ""), sentences(line), strict=False):
        print(f"{label:<9}{printable(sentence)}", flush=True)
