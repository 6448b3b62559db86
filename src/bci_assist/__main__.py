"""Lets `python -m bci_assist` stand for the `bci-assist` command."""

import sys

from bci_assist.cli.main import main

sys.exit(main())
