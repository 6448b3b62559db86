"""Defines the small frozen values that pass between the layers. Every package may import them.

A source yields `eeg.Chunk`s. The decoders turn those into `intents.Intent`s. Control answers with `actions.Action`s for
the desktop and a `scene.Scene` for the overlay.
"""
