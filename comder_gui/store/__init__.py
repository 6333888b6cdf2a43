"""What the application keeps for its user between runs."""
