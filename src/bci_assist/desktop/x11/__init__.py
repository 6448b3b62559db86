"""The backend for Linux with an X11 session."""
