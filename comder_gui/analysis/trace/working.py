"""Arithmetic written out with its numbers."""

from collections.abc import Sequence

from comder_gui.domain.steps import Spelling

_MOST_TERMS = 8


class Working:
    def __init__(self, spelling: Spelling) -> None:
        self.spelling = spelling

    def __call__(self, pattern: str, *values: float) -> str:
        """In the pattern, '€' stands for the next value as an amount and '#' as a plain number."""
        pieces, remaining = [], iter(values)
        for at, sign in enumerate(pattern):
            if sign in "€#":
                text = (self.spelling.amount if sign == "€" else self.spelling.number)(next(remaining))
                follows_operator = pattern[:at].rstrip().endswith(("+", "−", "×", "/"))
                pieces.append(f"({text})" if follows_operator and text[0] in "-−" else text)
            else:
                pieces.append(sign)
        return "".join(pieces)

    def sum(self, amounts: Sequence[float]) -> str:
        """Nothing for one term, or for too many to read."""
        return self(" + ".join("€" * len(amounts)), *amounts) if 1 < len(amounts) <= _MOST_TERMS else ""

    def rate(self, rate: float) -> str:
        return "" if rate == 1 else self(" × #", rate)
