import json
from argparse import Namespace
from contextlib import closing
from typing import Any

from bci_assist.daemon.ipc.client import NotRunning, replies
from bci_assist.errors import UserError


def practice(args: Namespace) -> None:
    with closing(replies("practice", timeout=None, task=args.task, layout=args.layout)) as events:
        for event in events:
            if "error" in event:
                raise UserError(event["error"])
            if event["event"] == "practice":
                print(json.dumps(event) if args.json else _report(event))
                return
    raise NotRunning


def _report(result: dict[str, Any]) -> str:
    thing = "move" if result["task"] == "ball" else "letter"
    if not result["selections"]:
        return f"The practice ended before any {thing} was chosen."
    lines = [
        f"{result['right']} of {result['selections']} {thing}s right{'' if result['finished'] else ', ended early'}",
        f"Accuracy:                  {result['accuracy_pct']:.1f} %",
        f"ITR with all pauses:       {result['itr_bits_per_min']:.1f} bit/min",
        f"ITR without the pauses:    {result['itr_without_pauses_bits_per_min']:.1f} bit/min",
        f"Right {thing}s a minute:".ljust(27) + f"{result['right_per_min']:.1f}",
    ]
    if reaction := result["reaction"]:
        lines.append(f"Reaction time, now saved:  {reaction['mean_s']:.2f} ± {reaction['jitter_s']:.2f} s")
    return "\n".join(lines)
