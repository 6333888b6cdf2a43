"""A table of results that knows what its columns mean. The command line and the window show the same ones."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any, Generic, TypeVar

import pandas as pd

from comder_gui.domain.money import to_cents

T = TypeVar("T")

PART_MEANING = "SUB1 offsets; SUB2 is near expiry; SUB3 is delivery."


class Kind(Enum):
    TEXT = auto()
    DATE = auto()
    COUNT = auto()
    AMOUNT = auto()  # EUR, rounded to the cent when shown
    NUMBER = auto()
    DELTA = auto()
    SHARE = auto()

    @property
    def is_numeric(self) -> bool:
        return self not in (Kind.TEXT, Kind.DATE)


@dataclass(frozen=True, slots=True)
class Column(Generic[T]):
    key: str  # its name in CSV and JSON, which scripts rely on
    title: str
    value: Callable[[T], object]
    kind: Kind = Kind.TEXT
    meaning: str = ""
    summed: bool = False


@dataclass(frozen=True, eq=False)
class Table:
    """`frame` has a row for each of `items`, and keeps amounts unrounded."""

    columns: tuple[Column[Any], ...]
    frame: pd.DataFrame
    items: Sequence[Any]
    incomplete: Sequence[bool] = ()  # by row, where the table says so
    parents: Sequence[int] = ()  # in an outline, the row that each row is under; its own at the top level

    def select(self, *keys: str) -> "Table":
        by_key = {column.key: column for column in self.columns}
        return replace(self, columns=tuple(by_key[key] for key in keys), frame=self.frame[list(keys)])

    def shown(self, column: Column[Any]) -> list[Any]:
        """The column's values for output: amounts in cents, and None where there is nothing."""
        values = self.frame[column.key]
        cells = to_cents(values).tolist() if column.kind is Kind.AMOUNT else values.tolist()
        return [
            None if missing else cell for cell, missing in zip(cells, values.isna().tolist(), strict=True)
        ]


def build_table(
    columns: Sequence[Column[T]], rows: Iterable[T], is_incomplete: Callable[[T], bool] | None = None
) -> Table:
    items = list(rows)
    frame = pd.DataFrame(
        {
            column.key: pd.Series(
                [column.value(item) for item in items], dtype="float64" if column.kind.is_numeric else object
            )
            for column in columns
        }
    )
    return Table(
        tuple(columns), frame, items, [is_incomplete(item) for item in items] if is_incomplete else ()
    )
