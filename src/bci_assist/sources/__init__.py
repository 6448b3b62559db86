"""Sources of EEG: amplifiers and replayed files. `registry.make_source` makes one from its spec."""
