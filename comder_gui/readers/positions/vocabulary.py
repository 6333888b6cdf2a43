"""The names of columns and sides, from resources/position-columns.toml."""

import tomllib
from importlib.resources import files

_WORDS = tomllib.loads(files("comder_gui.resources").joinpath("position-columns.toml").read_text("utf-8"))


def _split(names: str) -> list[str]:
    return [name.strip() for name in names.split(",") if name.strip()]


def words_for(key: str, which: str = "names") -> list[str]:
    return _split(_WORDS[key].get(which, ""))


def title_for(key: str) -> str:
    return str(_WORDS[key]["title"])


def word_list(name: str) -> list[str]:
    return _split(_WORDS[name])


def product_names() -> dict[str, list[str]]:
    return {symbol: _split(names) for symbol, names in _WORDS["products"].items()}
