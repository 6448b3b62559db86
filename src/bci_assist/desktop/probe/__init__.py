"""The input probe: a window of our own that reports which input really arrives, for `doctor` and the tests."""
