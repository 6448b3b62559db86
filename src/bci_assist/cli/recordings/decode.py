import json
from argparse import Namespace

from bci_assist.cli.overrides import chosen_profile, frequency_list, with_options
from bci_assist.cli.recordings.loading import file_events, open_file, print_line, warn_of_simulation
from bci_assist.profiles.decoding import recorded_frequencies
from bci_assist.profiles.store import Profile


def decode(args: Namespace) -> None:
    # Bare frequencies describe somebody's recording, to which the last user's calibration does not belong.
    profile = with_options(Profile() if args.frequencies and not args.profile else chosen_profile(args), args)
    given = frequency_list(args.frequencies) if args.frequencies else ()
    opened = open_file(args.file, args, profile)
    warn_of_simulation(profile, opened.info)
    frequencies = given or recorded_frequencies(profile, opened.info)
    for event in file_events(args.file, opened, profile, frequencies):
        print_line(json.dumps(event))
