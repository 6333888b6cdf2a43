"""A fault in one row."""

from comder_gui.domain.problems import Cause


class RowError(Exception):
    """The row is left out, and its portfolio is incomplete."""

    def __init__(self, cause: Cause, message: str, remedy: str) -> None:
        super().__init__(message)
        self.cause, self.message, self.remedy = cause, message, remedy
