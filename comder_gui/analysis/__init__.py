"""Answers that are built on the engine: verdicts, their causes, and what earlier days say."""
