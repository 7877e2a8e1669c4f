"""This module finds in the XML of an xlsx sheet what calamine does not tell.

calamine gives an error and an uncalculated formula as empty, 123 where a format shows `000123`, and a date where
`h:mm` holds 30 hours. It knows no hidden rows, and tells a sheet's size only after taking the memory for it.
"""

import string
from collections.abc import Mapping
from functools import lru_cache
from typing import Any
from xml.parsers import expat

from vcms_plugins.formats.sheets.number_formats import as_meant
from vcms_plugins.formats.sheets.workbooks import NOT_CALCULATED, Place, RawSheet


class Survey:
    """A survey is one pass over a sheet's XML or an excerpt. `formats` has the number formats that matter, by style."""

    def __init__(self, xml: bytes, formats: Mapping[str, str]) -> None:
        self.height = 0
        self.width = 0
        self._formats = formats
        self._corrections: dict[Place, Any] = {}
        self._formulas: list[tuple[Place, bool]] = []
        """Each formula has its place, and whether its result is text, which may rightly be empty."""
        self._hidden_rows: set[int] = set()
        self._row = -1
        self._column = -1
        self._cell: dict[str, str] = {}
        self._content = ""
        self._prefix = ""
        """Some programs put a prefix before the name of each element. Other prefixes belong to extensions."""
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start
        self._parser.Parse(xml, True)
        del self._parser

    def correct(self, grid: RawSheet, is_calculated: bool) -> None:
        """The findings are put into the grid that calamine gave."""
        for place, value in self._corrections.items():
            grid.put(place, value)
        for place, is_text in self._formulas:
            if not is_text and grid.get(place) == "":
                grid.put(place, NOT_CALCULATED)
            elif not is_calculated:
                grid.doubtful_formulas.append(place)
        grid.hidden_rows = self._hidden_rows

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        """This method runs for every element, so the commonest come first and do the least."""
        if tag == "c":
            self._cell = attributes
            if "r" in attributes:
                address = attributes["r"]
                letters = address.rstrip(string.digits)
                self._row, self._column = int(address[len(letters) :]) - 1, column_of(letters)
            else:
                self._column += 1
        elif tag == "v" or tag == "is":
            self._extend()
            if self._cell.get("t") == "e" or (self._cell.get("s", "0") in self._formats and self._is_number()):
                self._content = ""
                self._parser.CharacterDataHandler = self._collect
                self._parser.EndElementHandler = self._end_value
        elif tag == "row":
            self._row = int(attributes.get("r", self._row + 2)) - 1
            self._column = -1
            if attributes.get("hidden") in ("1", "true") or attributes.get("ht") == "0":
                self._hidden_rows.add(self._row)
        elif tag == "f":
            self._extend()
            self._formulas.append(((self._row, self._column), not self._is_number()))
        elif ":" in tag:
            prefix, _, name = tag.partition(":")
            if name == "worksheet":
                self._prefix = prefix
            elif prefix == self._prefix:
                self._start(name, attributes)

    def _extend(self) -> None:
        if self._column >= self.width:
            self.width = self._column + 1
        if self._row >= self.height:
            self.height = self._row + 1

    def _is_number(self) -> bool:
        return self._cell.get("t", "n") == "n"

    def _collect(self, content: str) -> None:
        self._content += content

    def _end_value(self, tag: str) -> None:
        self._parser.CharacterDataHandler = None
        self._parser.EndElementHandler = None
        place = (self._row, self._column)
        if self._cell.get("t") == "e":
            self._corrections[place] = self._content or "#ERROR!"
            return
        try:
            number = float(self._content)
        except ValueError:
            return
        meant = as_meant(number, self._formats[self._cell.get("s", "0")])
        if meant is not None:
            self._corrections[place] = meant


@lru_cache(maxsize=20_000)
def column_of(letters: str) -> int:
    """Column A is 0."""
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1
