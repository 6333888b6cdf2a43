"""Getting files into the window, and reports out of it."""
