"""The decoders, which turn EEG into intents. They are pure: they use no Qt, OS, threads or clock."""
