"""A statement of called margins, as the table reader needs it described."""

from collections.abc import Iterator, Mapping, Sequence

from comder_gui.domain.calls import ADD_ONS, COMPONENTS, FIGURE_TITLES, TOTAL, VARIATION
from comder_gui.domain.wording import listed
from comder_gui.readers.positions import vocabulary as positions
from comder_gui.readers.positions.columns import ACCOUNT, CURRENCY
from comder_gui.readers.positions.columns import DATE as POSITION_DATE
from comder_gui.readers.tables.dates import read_days
from comder_gui.readers.tables.document import Cell, fold, words
from comder_gui.readers.tables.numbers import is_dash, is_number
from comder_gui.readers.tables.schema import ColumnSample, Content, Field, Schema
from comder_gui.readers.tables.vocabulary import Vocabulary

DATE, MARK = "call_date", "debit_credit"

_NAMES = Vocabulary("call-columns.toml")
NEVER = frozenset(_NAMES.word_list("of_something_else"))
_ADD_ON_WORDS, _MARGIN_WORDS, _COVER_WORDS = (
    set(_NAMES.word_list(f"{name}_words")) for name in ("add_on", "margin", "cover")
)
_PLAIN_TOTALS = {fold(name) for name in _NAMES.word_list("plain_totals")}
_UNITS = ("eur", "euro", "euros")

DEBIT, CREDIT = 1, -1
MARKS = dict.fromkeys(_NAMES.word_list("debit_marks"), DEBIT)
MARKS |= dict.fromkeys(_NAMES.word_list("credit_marks"), CREDIT)


def _is_amount(cell: Cell) -> bool:
    return is_number(cell) or is_dash(cell)


def _with_units(names: Sequence[str]) -> list[str]:
    return [*names, *(f"{name} {unit}" for name in names for unit in _UNITS)]


def _amount(key: str) -> Field:
    names, loose = (_with_units(_NAMES.words_for(key, which)) for which in ("names", "loose"))
    return Field(
        key,
        FIGURE_TITLES[key],
        [*_with_units([key]), *names],
        loose,
        Content.AMOUNT,
        _is_amount,
        never=NEVER,
        key_words=frozenset(_NAMES.words_for(key, "words")),
        other_words=frozenset([*_NAMES.words_for("add_on", "words"), "stress", *_UNITS]),
    )


def _as_in_positions(key: str, more: Sequence[str] = ()) -> Field:
    names, loose = [*positions.words_for(key), *more], positions.words_for(key, "loose")
    return Field(key, positions.title_for(key), names, loose, Content.IDENTIFIER, lambda _: True)


_FIELDS = (
    _as_in_positions(ACCOUNT, _NAMES.words_for(ACCOUNT)),
    *map(_amount, (TOTAL, *COMPONENTS, *ADD_ONS)),
    Field(
        MARK,
        "Debit or credit",
        ["d/c", "dr/cr", "debit/credit", "s/h", "d/a"],
        [],
        Content.OTHER,
        lambda _: True,
    ),
    _as_in_positions(CURRENCY),
    Field(
        DATE,
        "Date of the call",
        positions.words_for(POSITION_DATE),
        _NAMES.words_for(DATE),
        Content.OTHER,
        read_days,
    ),
)
_TOTAL_NAMES = {fold(name) for name in _FIELDS[1].names}


def _lacking(keys: set[str]) -> str:
    needs = {ACCOUNT: "the account", TOTAL: "the total margin called"}
    return " or ".join(what for key, what in needs.items() if key not in keys)


def _review(columns: Sequence[ColumnSample], contested: set[str]) -> tuple[list[str], list[str]]:
    """A field for each column, and the doubts that remain."""
    found, doubts = ["" if each.key in contested & {DATE} else each.key for each in columns], []
    suspects = (
        (MARK, lambda column: column.mostly(lambda cell: fold(cell) in MARKS), "debit or credit"),
        (ACCOUNT, _could_be_accounts, "the account"),
        (TOTAL, lambda column: column.mostly(_is_amount), "the total margin called"),
    )
    for key, test, what in suspects:
        free = [at for at, column in enumerate(columns) if not found[at] and column.cells and test(column)]
        if free and key not in found:
            at = free[-1] if key == TOTAL else free[0]
            found[at] = key
            doubts.append(f"{columns[at].name} may hold {what}, but that is not a name we know.")
    if doubts or _lacking(set(found)):
        return found, doubts
    unused = [each for each, key in zip(columns, found, strict=True) if not key and each.mostly(_is_amount)]
    used = {key: column for key, column in zip(found, columns, strict=True) if key}
    if MARK in found and abs(found.index(MARK) - found.index(TOTAL)) > 1 and unused:
        doubts.append(f"{used[MARK].name} may mark another amount than the total.")
    return found, [*doubts, *_about_amounts(used[TOTAL], unused), *_about_names(used, unused)]


def _could_be_accounts(column: ColumnSample) -> bool:
    is_code = column.mostly(lambda cell: not is_number(cell) or fold(cell) == str(cell).removesuffix(".0"))
    return is_code and len(set(column.cells)) > len(column.cells) / 2 and not column.mostly(is_dash)


def _about_amounts(total: ColumnSample, unused: Sequence[ColumnSample]) -> Iterator[str]:
    unknown = [each for each in unused if not each.is_familiar and not NEVER & set(words(each.title))]
    add_ons = [each for each in unknown if _ADD_ON_WORDS & set(words(each.title))]
    if add_ons:
        yield f"{listed([each.name for each in add_ons])} may be an add-on, but of no kind that we know."
    is_named = fold(total.title) in _TOTAL_NAMES - _PLAIN_TOTALS

    def is_rival(each: ColumnSample) -> bool:
        if each in unknown:
            is_suspect = fold(total.title) not in _TOTAL_NAMES or _MARGIN_WORDS & set(words(each.title))
            return bool(is_suspect) and each not in add_ons
        if _COVER_WORDS & set(words(each.title)):
            return not is_named
        return TOTAL in CALLED.keys_named([each.title]) and each.cells != total.cells

    if rivals := [each.name for each in unused if is_rival(each)]:
        yield f"the total margin is taken from {total.name}, and {listed(rivals)} would not be used."


def _about_names(used: Mapping[str, ColumnSample], unused: Sequence[ColumnSample]) -> Iterator[str]:
    """'Daily margin' is no stress add-on, and taking it for one could make a wrong call match."""
    for key in (key for key in ADD_ONS if key in used):
        title = used[key].title
        is_plain = key in ("liq", "conc") or {key, "stress", "risk", *_ADD_ON_WORDS} & set(words(title))
        if "%" in title or not is_plain:
            yield f"{used[key].name} may not be the {FIGURE_TITLES[key].lower()}."
    has_other_day = any(NEVER & set(words(each.title)) - _COVER_WORDS for each in unused)
    if VARIATION in used and fold(used[VARIATION].title) == "variation" and has_other_day:
        yield f"{used[VARIATION].name} may be the day's change, and not the variation margin."


def _is_telltale(keys: set[str]) -> bool:
    return ACCOUNT in keys and bool(keys & {TOTAL, *COMPONENTS, *ADD_ONS})


CALLED = Schema("called margins", _FIELDS, _NAMES.word_list("irrelevant"), _is_telltale, _lacking, _review)
