"""The Days ahead tab."""
