"""Lets a notebook show the core's data, which know nothing of reports."""

from functools import singledispatch


@singledispatch
def as_html(thing: object) -> str | None:
    """Gives the HTML that the reporting layer has registered for this type. With None, a notebook shows plain text."""
    return None
