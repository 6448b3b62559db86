"""Holds the base class of all screens, and the screens other than the pointer's and the keyboard's."""
