"""Puts a sentence of the core or of a plugin into the window's words.

Those sentences name columns, settings and options as files and scripts write them. Every label that wraps, every
table, tooltip and message of the app passes through `in_planners_words`, so that no page has to think of it.
"""

import re

from vcms_api import SETTINGS, TABLES, plugins
from vcms_desktop.state.names import title

_PHRASES = {
    "labour_time = time, where it is empty": "The labour time is the run time, where it is empty",
    "Consider kind = shared in machines": "Consider sharing these machines among all cells",
    "set kind = outside in machines": "mark these machines as outside suppliers",
    "set count in cells": "enter their count in today's cells",
    "vcms schedule makes one": "The Schedule page makes one",
    "cells = ": "the number of cells is ",
}
"""These need more than a title in place of a name."""
_PHRASE = re.compile("|".join(rf"\b{re.escape(phrase)}" for phrase in _PHRASES))
_NAME = re.compile(
    r"""
    "[^"]*"                                          # quotes hold the planner's own names, which stay as they are
    | (?P<verb>\b[Ss]et\ )?
      (?<![\w/\\.-])(?P<name>[a-z]+(?:_[a-z]+)+)(?![\w/\\-]|\.\w)    # but no part of a file's name
      (?P<equals>\ =\ |=)?
    """,
    re.VERBOSE,
)
_SENTENCE_START = re.compile(r"(^|[.:•\n])\s*$")


def quoted(name: str) -> str:
    """Gives a column, setting or option as a sentence names it: by the title that its field has."""
    return f"“{title(name)}”"


def in_planners_words(text: str) -> str:
    """Gives a sentence with titles in place of names such as `min_cell_size`. A single word is left alone."""
    if " " not in text or ("_" not in text and not any(phrase in text for phrase in _PHRASES)):
        return text
    return _NAME.sub(_titled, _PHRASE.sub(_reworded, text))


def _starts_a_sentence(found: re.Match[str]) -> bool:
    return bool(_SENTENCE_START.search(found.string[: found.start()]))


def _reworded(found: re.Match[str]) -> str:
    phrase = _PHRASES[found[0]]
    return phrase[0].upper() + phrase[1:] if _starts_a_sentence(found) else phrase


def _titled(found: re.Match[str]) -> str:
    if not found["name"] or found["name"] not in _known_names():
        return found[0]
    named = (found["verb"] or "") + quoted(found["name"])
    if not found["equals"]:
        return named
    if found["verb"]:
        return f"{named} to "
    is_in_a_list = found.string[: found.start()].endswith(", ")
    return f"{named} is " if _starts_a_sentence(found) or is_in_a_list else f"{named} set to "


def _known_names() -> set[str]:
    """Gives all that VCMS and its plugins declare. Any other word with an underscore is one of the planner's own."""
    found = plugins()
    names = {*SETTINGS, *TABLES, *found.models, *found.solvers, *found.methods}
    names.update(column for table in TABLES.values() for column in table.column_names)
    names.update(objective.name for model in found.models.values() for objective in model.objectives)
    for specs in (found.models, found.solvers, found.methods, found.analyses, found.formats):
        names.update(option for spec in specs.values() for option in spec.options.model_fields)
    return names
