"""The default SSVEP decoder: a sequential test that decides as soon as the evidence is enough.

Samples pass through `blocks`, `whitening`, `front_end`, `idle_noise` and `posterior` to `decoder`.
"""
