from argparse import Namespace

from bci_assist.profiles.store import ProfileStore
from bci_assist.report.writer import write_report


def report(args: Namespace) -> None:
    write_report(ProfileStore(), args.profile, args.out)
    print(f"Saved the report as {args.out}.")
