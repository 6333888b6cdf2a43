"""Euronext's daily risk files."""
