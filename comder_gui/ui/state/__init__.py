"""What the window has open, and the changes to it."""
