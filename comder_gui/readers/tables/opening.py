"""Opens a file or pasted text as a `Document`. The content decides how, never the file's name."""

import hashlib
import re
from pathlib import Path
from typing import BinaryIO

from comder_gui.domain.progress import Progress, unobserved
from comder_gui.readers.files import MIB, opened
from comder_gui.readers.tables.document import Document, check_size
from comder_gui.readers.tables.markup import is_markup, markup_sheet
from comder_gui.readers.tables.schema import Schema
from comder_gui.readers.tables.splitting import one_table_each, unpacked
from comder_gui.readers.tables.text import decode, split_text
from comder_gui.readers.tables.workbook import is_workbook, workbook_sheets

_FILLED_LINE = re.compile(rb"([0-9A-Za-z])[^\r\n]*")


def open_document(path: Path, schema: Schema, progress: Progress = unobserved) -> Document:
    with opened(path) as stream:
        return read_document(path.name, stream, schema, progress)


def read_document(name: str, stream: BinaryIO, schema: Schema, progress: Progress = unobserved) -> Document:
    content, guessed = _read_within_limits(name, stream), ""
    if is_workbook(content):
        sheets = workbook_sheets(name, content, progress)
    else:
        text, guessed = decode(name, content)
        sheets = [
            markup_sheet(name, text) if is_markup(text) else split_text(name, text, schema.score, progress)
        ]
    check_size(name, rows=max((len(sheet.rows) for sheet in sheets), default=0))
    sheets = [unpacked(name, sheet, schema, progress) for sheet in sheets if sheet.rows]
    tables = tuple(table for sheet in sheets for table in one_table_each(sheet, schema))
    return Document(name, hashlib.sha256(content).hexdigest(), tables, guessed)


def _read_within_limits(name: str, stream: BinaryIO) -> bytes:
    """Counts as it reads, so that a refusal comes before the rows take up memory."""
    chunks: list[bytes] = []
    size = rows = cells = 0
    while chunk := stream.read(4 * MIB) + stream.readline(MIB):
        chunks.append(chunk)
        size += len(chunk)
        check_size(name, size=size)
        if not is_workbook(chunks[0]) and not chunks[0].lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<"):
            rows += len(_FILLED_LINE.findall(chunk))
            cells += max(map(chunk.count, (b",", b";", b"\t", b"|"))) + max(map(chunk.count, (b"\n", b"\r")))
            check_size(name, rows=rows, cells=cells)
    return b"".join(chunks)
