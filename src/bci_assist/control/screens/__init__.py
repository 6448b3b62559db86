"""The screens that are neither the pointer nor the keyboard, and what all screens have in common."""
