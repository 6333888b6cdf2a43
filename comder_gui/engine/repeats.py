"""Notices one book given twice in different forms, such as a CSV file and the workbook made of it."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import combinations

from comder_gui.domain.book import Book, Reference, given_twice


def without_repeated_files(book: Book, find: Callable[[Reference], object]) -> Book:
    if len({position.file for position in book.positions}) < 2:
        return book
    contents: dict[str, Counter[object]] = defaultdict(Counter)
    instructions: dict[str, set[str]] = defaultdict(set)
    for position in book.positions:
        if position.lots:
            held = position.ptf, find(position.reference), position.lots > 0
            contents[position.file][held] += abs(position.lots)
            if position.di:
                instructions[position.file].add(position.di)
    repeats: dict[str, str] = {}
    for first, file in combinations(contents, 2):
        # One form may lack the instructions' names, but two that name different ones are different books.
        named = instructions[first], instructions[file]
        is_same = contents[first] == contents[file] and (not all(named) or named[0] == named[1])
        if is_same and first not in repeats:
            repeats.setdefault(file, first)
    return replace(
        book,
        positions=[position for position in book.positions if position.file not in repeats],
        problems=(
            *book.problems,
            *(given_twice(file, "positions", first) for file, first in repeats.items()),
        ),
    )
