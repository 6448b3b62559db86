"""Times a simulated person who clicks 24 px controls at random places on 1920×1080, by each pointing method."""

import argparse
import statistics

import numpy as np

from bci_assist.profiles.settings import Settings
from bci_assist.profiles.store import Profile
from bci_assist.simulation.behaviour.choosing import DesktopUser
from bci_assist.simulation.behaviour.steering import Steerer
from bci_assist.simulation.person.head import PEOPLE
from bci_assist.simulation.person.person import Person, Script
from bci_assist.simulation.tasks.pointing import attempt, scatter
from bci_assist.simulation.virtual import VirtualWorld
from bci_assist.values.geometry import Rect


def pick(person: Person, goal: Rect) -> Script:
    yield from DesktopUser(person).choose_way_to(goal)
    yield from DesktopUser(person).click()


def grid(person: Person, goal: Rect) -> Script:
    yield from DesktopUser(person).from_menu("grid")
    yield from pick(person, goal)


def main() -> None:
    ways = {
        "pick": ("Picking controls", {"method": "pick"}, pick),
        "settle": ("Steering, settling on controls", {}, None),
        "plain": ("Plain Combined steering", {"snap_px": 0}, None),
        "grid": ("The grid, from the menu each time", {}, grid),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ways", nargs="*", default=list(ways))
    parser.add_argument("--person", choices=PEOPLE, default="median")
    parser.add_argument("--trials", type=int, default=50)
    parser.add_argument("--controls", type=int, default=30, help="how many are on the screen at once")
    args = parser.parse_args()
    print(f"Simulated {args.person} person, {args.trials} trials among {args.controls} controls\n")
    print("| Way | Median s | Mean s | Wrong clicks % | Given up |\n| --- | --- | --- | --- | --- |")
    for label, pointer, click in (ways[name] for name in args.ways):
        world = VirtualWorld(Profile(settings=Settings.model_validate({"pointer": pointer})), PEOPLE[args.person])
        world.wait(10)
        random, steerer = np.random.default_rng(0), Steerer(world.person)
        click = click or (lambda _, goal: steerer.click(goal))  # noqa: B023 - used up before the next
        runs = [attempt(world, scatter(world.screen.screen, args.controls, random), click) for _ in range(args.trials)]
        seconds, wrong = [run.seconds for run in runs], sum(run.wrong_clicks for run in runs)
        print(f"| {label} | {statistics.median(seconds):.1f} | {statistics.fmean(seconds):.1f} ", end="")
        print(f"| {100 * wrong / (wrong + len(runs)):.1f} | {sum(not run.clicked for run in runs)} |", flush=True)


if __name__ == "__main__":
    main()
