"""What a deck may take from the built book: figures, glued values and the results of cells."""

import ast
import json
from dataclasses import dataclass
from functools import cached_property
from html import escape
from pathlib import Path

from bs4 import BeautifulSoup, Tag


class NotInBook(LookupError):
    """A deck asks for something that the built book does not have."""


@dataclass
class Chapter:
    """One built page. Addresses in it start with ``../``, and so hold from a deck too."""

    name: str
    build: Path

    @cached_property
    def page(self) -> BeautifulSoup:
        path = self.build / "html" / "book" / f"{self.name}.html"
        if not path.exists():
            raise NotInBook(f"the built book has no page called {self.name}")
        return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")

    @cached_property
    def glued(self) -> dict[str, str]:
        path = self.build / "jupyter_execute" / "book" / f"{self.name}.glue.json"
        records = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
        return {key: ast.literal_eval(each["data"]["text/plain"]) for key, each in records.items()}

    def value(self, name: str) -> str:
        if name not in self.glued:
            raise NotInBook(f"{self.name} glues no value called {name}, only {sorted(self.glued)}")
        return self.glued[name]

    def picture(self, label: str) -> Tag:
        figure = self.page.find("figure", id=label)
        if figure is None:
            raise NotInBook(f"{self.name} has no figure called {label}")
        return figure.img

    def movable(self, name: str) -> Tag:
        figure = self.page.find("div", class_=f"interactive {name}")
        if figure is None:
            raise NotInBook(f"{self.name} has no movable figure called {name}")
        return figure

    def movable_scripts(self) -> list[str]:
        return [script["src"] for script in self.page.select('script[src*="/interactive/"]')]

    def result(self, words: str) -> str:
        """Return the HTML of the one result, before the exercises, that holds these words."""
        outputs = self.page.select("div.cell_output:not(#exercises *)")
        found = [each for each in outputs if words in " ".join(each.get_text().split())]
        if len(found) != 1:
            raise NotInBook(f'{len(found)} results in {self.name} hold "{words}"; one must')
        if found[0].table:
            return str(found[0].table)
        # A kernel may send one printed result in several parts.
        parts = [part.get_text().strip("\n") for part in found[0].select("pre")]
        return "<pre>" + escape("\n".join(parts)) + "</pre>"
