"""The Remote Desktop portal session, which carries input and screen pictures on Wayland."""
