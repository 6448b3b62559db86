"""The backend for Windows 10 and 11. Its system calls are in `bci_assist.winapi`."""
