"""Times a simulated person on the paper's keyboard and the everyday one, pauses included, and counts stray keys."""

import argparse
import os
import tempfile
from dataclasses import replace
from pathlib import Path

from bci_assist.language.data_files import data_lines
from bci_assist.profiles.store import Profile
from bci_assist.simulation.person.head import PEOPLE, Traits
from bci_assist.simulation.tasks.typing import practise, recorded_foreheads, stray_selections, type_sentences
from bci_assist.simulation.virtual import VirtualWorld
from bci_assist.values.geometry import Point
from bci_assist.values.options import ScreenName

SENTENCES = Path(__file__).with_name("sentences.txt").read_text().splitlines()[1:]


def session(traits: Traits, seed: int) -> VirtualWorld:
    """Returns a world in which one cue-guided practice is done, which measures the reaction time."""
    world = VirtualWorld(Profile(), traits, seed)
    world.wait(6)
    practise(world, "cue", "paper")
    return world


def paper(traits: Traits, label: str, seeds: int) -> None:
    runs = [practise(session(traits, seed), "words", "paper") for seed in range(seeds)]
    right, selections, seconds = (sum(run[name] for run in runs) for name in ("right", "selections", "seconds"))
    with_pauses, without = (
        sum(run[f"itr{way}_bits_per_min"] for run in runs) / seeds for way in ("", "_without_pauses")
    )
    print(f"| Paper's, {label} | {100 * right / selections:.1f} | {60 * right / seconds:.1f} ", end="")
    print(f"| {seconds / selections:.1f} | {with_pauses:.0f}, {without:.0f} |", flush=True)


def everyday(traits: Traits) -> None:
    seen = {line.casefold() for line in data_lines("en-sentences")}
    assert not seen & {sentence.casefold() for sentence in SENTENCES}, "the predictor has seen a sentence"
    world = session(traits, 0)
    world.engine.controller.go(ScreenName.KEYBOARD)
    typed = type_sentences(world, SENTENCES)
    print(f"| Everyday, blinking freely | {100 * (1 - typed.mistakes / typed.selections):.1f} ", end="")
    print(f"| {60 * typed.right / typed.seconds:.1f} | {typed.seconds / typed.selections:.1f} | |")
    print(f"\n{typed.right} of {sum(map(len, SENTENCES))} characters right in the end\n", flush=True)


def strays(traits: Traits, folder: Path) -> None:
    forehead = recorded_foreheads(sorted(folder.glob("*/test-*.edf")))
    for label, aim in (("elsewhere", Point(960, 200)), ("at the key e", "e")):
        count = len(stray_selections(VirtualWorld(Profile(), traits), aim, forehead))
        print(f"Looking {label}, with {len(forehead) / 256 / 60:.1f} min of real blinks: {count} strays", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["paper", "everyday", "strays"])
    parser.add_argument("--person", choices=PEOPLE, default="median")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--natural", type=Path, help="the natural data set, which the part strays needs")
    args = parser.parse_args()
    traits = PEOPLE[args.person]
    print(f"Simulated {args.person} person\n")
    print(
        "| Keyboard | Right selections % | Right characters a minute | s a selection | bit/min with, without pauses |"
    )
    print("| --- " * 5 + "|")
    with tempfile.TemporaryDirectory() as os.environ["BCI_ASSIST_HOME"]:
        if "paper" in args.parts:
            paper(replace(traits, blinks_per_minute=0), "holding back ordinary blinks", args.seeds)
            paper(traits, "blinking freely", args.seeds)
        if "everyday" in args.parts:
            everyday(traits)
        if "strays" in args.parts and args.natural:
            strays(traits, args.natural)


if __name__ == "__main__":
    main()
