"""Reads statements of called margins."""
