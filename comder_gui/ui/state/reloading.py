"""The change that reads the open files again."""

from collections.abc import Sequence
from dataclasses import replace

from comder_gui.domain.progress import Progress
from comder_gui.readers.archive.members import hashed_files
from comder_gui.readers.table_kinds import SCHEMAS
from comder_gui.readers.tables.opening import open_file
from comder_gui.readers.tables.questions import Source
from comder_gui.readers.tables.schema import Schema
from comder_gui.ui.state.opening import Request, apply
from comder_gui.ui.state.origins import RISK_FILES, Origin, stamp_of
from comder_gui.ui.state.workspace import News, Workspace


def reload(current: Workspace, progress: Progress) -> Workspace:
    """Only a kind of file whose content has changed is replaced, so the rest keeps its answers."""
    sources: list[Source] = []
    origins = [each for each in current.origins if each.kind == RISK_FILES]
    risk_files = current.market.paths if current.market and _is_stale(current, origins) else ()
    for schema in SCHEMAS.values():
        new_sources, new_origins = _read_again(schema, current, progress)
        sources += new_sources
        origins += new_origins
    if sources or risk_files:
        return apply(
            Request(risk_files, sources, origins=origins), replace(current, origins=origins), progress
        )
    return replace(current, origins=origins, just_opened=(), news=News.NONE)


def _is_stale(current: Workspace, origins: Sequence[Origin]) -> bool:
    assert current.market is not None
    if any(origin.has_changed() for origin in origins):
        return True
    is_there = all(stamp_of(origin.path) for origin in origins)
    return is_there and [*hashed_files(current.market.paths)] != current.market.inputs


def _read_again(schema: Schema, current: Workspace, progress: Progress) -> tuple[list[Source], list[Origin]]:
    before = [each for each in current.origins if each.kind == schema.kind]
    held = {each.document.digest: each for each in current.sources if each.document.kind == schema.kind}
    pasted = [each for digest, each in held.items() if digest not in {origin.digest for origin in before}]
    sources, after = [], []
    for origin in before:
        stamp = stamp_of(origin.path)
        file = open_file(origin.path, progress) if stamp else None
        digest = file.digest if file else origin.digest
        after.append(replace(origin, stamp=stamp, digest=digest))
        if digest == origin.digest and digest in held:
            sources.append(held[digest])
        elif file:
            sources.append(Source(file.as_document(schema)))
    has_changed = [each.digest for each in after] != [each.digest for each in before]
    return [*sources, *pasted] if has_changed else [], after
