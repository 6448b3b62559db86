"""Turns intents into actions and scenes, with no Qt, OS, threads or clock. Start reading at `controller.py`."""
