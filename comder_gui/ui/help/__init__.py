"""The Help menu's windows, and what is shown when the application fails."""
