"""Several values in one cell, as a program writes them: `["Saw", "Mill"]`, `{Saw,Mill}` or `[4 5]`."""

import ast
import json
import re
from typing import Any

_BRACKETS = ("[]", "{}")


def is_bracketed(text: str) -> bool:
    """Tells whether a cell is one list in brackets. `[A12] Shaft` is a name, and none."""
    return len(text) > 1 and (text[0] + text[-1] in _BRACKETS or (text[:2] in ("('", '("') and text[-1] == ")"))


def items_in_brackets(text: str) -> list[str]:
    """Gives the items of a list in brackets. Any other cell is one item."""
    if not is_bracketed(text):
        return [text]
    inner = text[1:-1].strip()
    quoted = re.findall(r""""([^"]*)"|'([^']*)'""", inner)
    if quoted:
        return [double or single for double, single in quoted]
    are_codes = all(re.search(r"\d", item) for item in inner.split())
    separator = r"\s*[,;|]\s*" if re.search("[,;|]", inner) or not are_codes else r"\s+"
    return [item for item in re.split(separator, inner) if item]


def records_in_brackets(text: str) -> list[dict[str, Any]] | None:
    """Gives the objects of a cell such as `[{"machine": "Saw", "hours": 2}]`, and None for any other cell."""
    if not re.match(r"\[\s*[{\]]", text):
        return None
    for read in (json.loads, ast.literal_eval):
        try:
            items = read(text)
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            continue
        if isinstance(items, list) and all(isinstance(item, dict) for item in items):
            return items
    return None
