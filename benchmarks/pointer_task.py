"""Runs Wilson and Palaniappan's task with a simulated person, by the default decoder and the paper's three modes."""

import argparse
import statistics

from bci_assist.profiles.settings import Settings
from bci_assist.profiles.store import Profile
from bci_assist.simulation.person.head import PEOPLE
from bci_assist.simulation.tasks.pointing import run_trial
from bci_assist.simulation.virtual import VirtualWorld

ENTRANTS = [("default", "combined"), ("t2circ", "combined"), ("t2circ", "discrete"), ("t2circ", "analogue")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--person", choices=PEOPLE, default="median")
    parser.add_argument("--trials", type=int, default=6)
    parser.add_argument("--layout", default="edges")
    args = parser.parse_args()
    print(f"Simulated {args.person} person, {4 * args.trials} moves each, {args.layout} layout\n")
    print("| Decoder | Mode | Mean s a move | Median s | Undesired steps a move | Undesired % | Given up |")
    print("| --- " * 7 + "|")
    for decoder, mode in ENTRANTS:
        settings = {"decoder": {"name": decoder}, "policy": {"desktop": mode}, "pointer": {"layout": args.layout}}
        moves = []
        for seed in range(args.trials):
            world = VirtualWorld(Profile(settings=Settings.model_validate(settings)), PEOPLE[args.person], seed)
            world.wait(10)
            moves += run_trial(world, backwards=bool(seed % 2))
        seconds, undesired = [move.seconds for move in moves], sum(move.undesired for move in moves)
        print(
            f"| {decoder} | {mode} | {statistics.fmean(seconds):.1f} | {statistics.median(seconds):.1f} "
            f"| {undesired / len(moves):.0f} | {100 * undesired / sum(move.steps for move in moves):.1f} "
            f"| {sum(not move.arrived for move in moves)} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
