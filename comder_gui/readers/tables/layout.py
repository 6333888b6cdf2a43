"""Where a sheet's table is, and what each of its columns means."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from comder_gui.domain.wording import listed, quoted
from comder_gui.readers.tables.document import Row, Sheet, cell_at, fold, text_of
from comder_gui.readers.tables.numbers import is_number
from comder_gui.readers.tables.schema import ColumnSample, Schema

NO_HEADER = -1
HEADER_WITHIN_ROWS = 100
_SAMPLED_ROWS = 2000


@dataclass(frozen=True, slots=True)
class Layout:
    """How to read one sheet."""

    header: int  # index into the sheet's rows
    columns: tuple[str, ...]  # the key of each column's field, or ''
    read: bool = True
    decimal: str = ""  # '' leaves it to the file
    keys_from_above: bool | None = None  # whether a row takes its account from above; None if not asked


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def titles_of(sheet: Sheet, header: int, schema: Schema) -> list[str]:
    """The header's cells, completed from the row above where a header takes two rows."""
    if header == NO_HEADER:
        return [""] * max(map(len, sheet.rows[:_SAMPLED_ROWS]))
    titles = [text_of(cell) for cell in sheet.rows[header]]
    if header and sheet.numbers[header - 1] + 1 == sheet.numbers[header]:
        pairs = zip_longest(titles, map(text_of, sheet.rows[header - 1]), fillvalue="")
        merged = [_completed(own, above, schema) for own, above in pairs]
        if schema.score(merged) > schema.score(titles) > 0:
            return merged
    return titles


def _completed(own: str, above: str, schema: Schema) -> str:
    """'Account' over nothing, or 'Long' over 'Qty'. But 'Position' over 'Long' adds nothing."""
    if not own:
        return above if schema.meanings(above) else ""
    together = schema.meanings(f"{above} {own}")
    return f"{above} {own}" if above and together and together != schema.meanings(own) else own


def find_header(sheet: Sheet, schema: Schema) -> int:
    rows = sheet.rows[:HEADER_WITHIN_ROWS]
    scores = [schema.score(row) and schema.score(titles_of(sheet, at, schema)) for at, row in enumerate(rows)]
    if max(scores) > 1:
        return scores.index(max(scores))
    # No known names: the header is the first full row, if it has no figures.
    filled = [sum(cell != "" for cell in row) for row in rows]
    usual = Counter(filled).most_common(1)[0][0]
    first = next(at for at, count in enumerate(filled) if count >= min(usual, 3))
    return NO_HEADER if any(is_number(cell) for cell in rows[first]) else first


def guess_layout(sheet: Sheet, schema: Schema, header: int) -> tuple[Layout, list[str]]:
    """The likeliest layout, and the doubts about it."""
    titles = titles_of(sheet, header, schema)
    folded = [fold(cell) for cell in sheet.rows[header]]
    body = [
        row for row in sheet.rows[header + 1 : header + _SAMPLED_ROWS] if not repeats(row, folded, header)
    ]
    body = [row for row in body if sum(cell != "" for cell in row) > 1]  # no headings or page numbers
    samples = []
    for at, title in enumerate(titles):
        name, cells = (
            quoted(title) if title else f"column {column_letter(at)}",
            [cell_at(row, at) for row in body],
        )
        filled, is_familiar = [cell for cell in cells if cell != ""], schema.meanings(title) is not None
        samples.append(ColumnSample(title, name, "", cells, filled, is_familiar))
    keys, rivals = _keys_by_name(titles, samples, schema)
    named = [replace(sample, key=key) for sample, key in zip(samples, keys, strict=True)]
    keys, doubts = schema.review(named, set(rivals))
    for key, columns in rivals.items():
        if key in keys:
            names = listed([samples[at].name for at in columns])
            doubts.append(f'more than one column could be "{schema.by_key[key].title}": {names}.')
    return Layout(header, tuple(keys)), doubts


def repeats(row: Row, folded_header: Sequence[str], header: int) -> bool:
    if header == NO_HEADER or fold(row[0]) != folded_header[0]:
        return False
    return all(fold(cell) == title for cell, title in zip_longest(row, folded_header, fillvalue=""))


def _keys_by_name(
    titles: Sequence[str], samples: Sequence[ColumnSample], schema: Schema
) -> tuple[list[str], dict[str, list[int]]]:
    """A field for each column, and the fields that several differing columns lay equal claim to."""
    claims: dict[str, dict[bool, list[int]]] = {}
    for at, (title, sample) in enumerate(zip(titles, samples, strict=True)):
        meanings = schema.meanings(title) or []
        fitting = [(field, proper) for field, proper in meanings if sample.mostly(field.fits)]
        for field, proper in (fitting or [each for each in meanings if each[1]])[:1]:
            claims.setdefault(field.key, {}).setdefault(proper, []).append(at)
    keys, rivals = [""] * len(titles), {}
    for key, claimants in claims.items():
        best = claimants.get(True) or claimants[False]
        filled = [at for at in best if samples[at].cells] or [
            at for at in claimants.get(False, ()) if samples[at].cells
        ]
        keys[(filled or best)[0]] = key
        if any(samples[at].cells != samples[filled[0]].cells for at in filled):
            rivals[key] = filled
    return keys, rivals
