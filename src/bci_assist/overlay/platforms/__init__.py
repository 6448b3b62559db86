"""What the overlay's window needs on each window system."""
