import json
from argparse import Namespace

from bci_assist.cli.overrides import chosen_profile, frequency_list, with_options
from bci_assist.cli.recordings.loading import file_events, open_file, print_line, warn_of_simulation
from bci_assist.profiles.decoding import recorded_stimuli
from bci_assist.profiles.store import Profile
from bci_assist.values.stimulus import periodic_stimuli


def decode(args: Namespace) -> None:
    # Bare frequencies describe somebody's recording, to which the last user's calibration does not belong.
    profile = with_options(Profile() if args.frequencies and not args.profile else chosen_profile(args), args)
    given = frequency_list(args.frequencies) if args.frequencies else ()
    opened = open_file(args.file, args, profile)
    warn_of_simulation(profile, opened.info)
    stimuli = periodic_stimuli(given) or recorded_stimuli(profile, opened.info)
    for event in file_events(args.file, opened, profile, stimuli):
        print_line(json.dumps(event))
