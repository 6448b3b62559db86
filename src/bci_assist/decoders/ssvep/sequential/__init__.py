"""The default SSVEP decoder: a sequential test that decides as soon as the evidence is enough."""
