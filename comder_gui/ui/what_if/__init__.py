"""The What-if tab. It reads the workspace and never changes it."""
