"""Implements the `bci-assist` command line. `parser.py` names the function that handles each command."""
