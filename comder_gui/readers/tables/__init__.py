"""The one table reader that every file of a user's own goes through."""
