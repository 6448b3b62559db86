"""The SSVEP decoders. Each says which stimulus, if any, the person is looking at."""
