"""A client for AT-SPI, the accessibility interface of Linux applications, over plain D-Bus."""
