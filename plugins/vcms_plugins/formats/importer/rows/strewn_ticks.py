"""Machines stand side by side in a grid. Ticks that are strewn among other columns may say anything, such as Urgent."""

from itertools import groupby

from vcms_api import folded, listing
from vcms_plugins.formats.importer.rows.marks import is_blank
from vcms_plugins.formats.importer.rows.records import Records

_TOPIC = "machine-columns"
_ALL = "all of them"
_MOST_BETWEEN = 2
"""So many other columns may stand among the machines of an ordinary grid."""
_MOST_NAMED = 40


def settle_strewn_ticks(records: Records) -> None:
    """Asks which columns are machines, if many others stand among them, and narrows the grid to those.

    The choices are the blocks of neighbouring columns. Any other list of the headings is an answer too.
    """
    profiles = records.fit.profiles
    places = [profiles[heading].place for heading in records.across]
    if sum(places[0] < profiles[heading].place < places[-1] for heading in records.unread) <= _MOST_BETWEEN:
        return
    marked = [heading for heading in records.across if not all(map(is_blank, profiles[heading].counts))]
    lists = {"; ".join(block): block for block in _blocks(records, marked) if 1 < len(block) < len(marked)}
    answer = records.asker.answer(_TOPIC) or ""
    named = {folded(name.strip()) for name in answer.split(";")}
    if named <= set(map(folded, records.across)):
        lists[answer] = [heading for heading in records.across if folded(heading) in named]
    text = (
        f"These columns have marks, but other columns stand among them: {listing(marked, _MOST_NAMED)}. "
        "Which of them are machines? --answer also takes any list of them, with semicolons between the names."
    )
    choice = records.ask(_TOPIC, text, [_ALL, *lists], marked, records.rows)
    if choice != _ALL:
        records.uses |= {heading: "no machine" for heading in records.across if heading not in lists[choice]}
        records.across = lists[choice]


def _blocks(records: Records, marked: list[str]) -> list[list[str]]:
    """Gives the marked columns that no column with other values parts, the largest block first."""
    others = set(records.unread)
    in_order = [heading for heading in records.fit.profiles if heading in others or heading in marked]
    blocks = [list(block) for is_other, block in groupby(in_order, others.__contains__) if not is_other]
    return sorted(blocks, key=len, reverse=True)
