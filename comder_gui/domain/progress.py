"""How slow work reports back. The callback may raise to cancel the work."""

from collections.abc import Callable

Progress = Callable[[str, float], None]  # what is being done, and the fraction of it that is finished


def unobserved(step: str, fraction: float) -> None:
    """The progress callback for callers who do not watch."""
