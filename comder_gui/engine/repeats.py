"""Notices one book given twice in different forms, such as a CSV file and the workbook made of it."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace

from comder_gui.domain.book import Book, Reference, given_twice


def without_repeated_files(book: Book, find: Callable[[Reference], object]) -> Book:
    if len({position.file for position in book.positions}) < 2:
        return book
    contents: dict[str, Counter[object]] = defaultdict(Counter)
    for position in book.positions:
        if position.lots:
            held = position.ptf, find(position.reference), position.lots > 0
            contents[position.file][held] += abs(position.lots)
    first_with: dict[object, str] = {}
    originals = {
        file: first_with.setdefault(frozenset(held.items()), file) for file, held in contents.items()
    }
    repeats = {file: first for file, first in originals.items() if file != first}
    return replace(
        book,
        positions=[position for position in book.positions if position.file not in repeats],
        problems=(
            *book.problems,
            *(given_twice(file, "positions", first) for file, first in repeats.items()),
        ),
    )
