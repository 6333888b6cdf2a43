"""The names that columns go by, from a file in `resources`."""

import tomllib
from importlib.resources import files
from typing import Any


class Vocabulary:
    def __init__(self, resource: str) -> None:
        self._words: dict[str, Any] = tomllib.loads(
            files("comder_gui.resources").joinpath(resource).read_text("utf-8")
        )

    def words_for(self, key: str, which: str = "names") -> list[str]:
        return _split(self._words[key].get(which, ""))

    def title_for(self, key: str) -> str:
        return str(self._words[key]["title"])

    def word_list(self, name: str) -> list[str]:
        return _split(self._words[name])

    def lists_under(self, key: str) -> dict[str, list[str]]:
        return {name: _split(names) for name, names in self._words[key].items()}


def _split(names: str) -> list[str]:
    return [name.strip() for name in names.split(",") if name.strip()]
