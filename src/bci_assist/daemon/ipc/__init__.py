"""Implements the control socket between the daemon and its clients, and the pipes to the supervisor."""
