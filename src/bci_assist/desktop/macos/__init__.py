"""The macOS backend, through PyObjC. None of it has run on a Mac: see docs/reference/platforms/macos.md."""
