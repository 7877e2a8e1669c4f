"""Which rows are closed or cancelled."""

import re
from collections.abc import Collection, Sequence
from itertools import combinations
from typing import Literal

from vcms_api import listing
from vcms_plugins.formats.importer.language.words import is_no, is_yes, phrase
from vcms_plugins.formats.importer.rows.records import Records, Row

CLOSED = "closed or cancelled"

_DONE = (
    r"clos\w*|clsd|complete[d]?|cancel\w*|done|finished|shipped|delivered|invoiced|void\w*|template|teco|dlv|tabg|glft"
    r"|abgeschl\w*|erledigt|beendet|storn\w*|geliefert|fertig|cerrad[ao]|terminad[ao]|finalizad[ao]|anulad[ao]"
    r"|concluid[ao]|encerrad[ao]|entregad[ao]|termine|cloture|solde|annule|chius[ao]|completat[ao]|tamamlandi|kapali"
    r"|zakonczon[eya]|закрыт\w*|выполнен\w*|已完成|已结束|已关闭|已取消|已完工|完了"
)
_WHOLLY = r"fully|order|job|line|wo|is|and|technically|tech|technisch|voll|komplett|auftrag|short|by customer|\d\d?|100"
_IS_DONE = re.compile(rf"(({_WHOLLY}|{_DONE}) )*({_DONE})( ({_WHOLLY}|{_DONE}))*")
_HAS_DONE = re.compile(rf"\b({_DONE})\b")
_SAP_DONE = re.compile(r"\b(teco|clsd|dlv|tabg|glft|absg)\b")
_NOT_YET = re.compile(r"part|teil|\b(not|un|non|in)\b|nicht|to be|pending|await|ready|almost|nearly")
_OF_A_STAGE = re.compile(
    r"engineer|material|design|drawing|kit|pick|program|tool|setup|\bop\b|operation|inspect|planning|paperwork|quote"
)
_IS_OPEN = re.compile(
    r"open|releas|\brel\b|firm|plan|activ|aktiv|new|hold|progress|process|start|wip|confirm|creat|crtd|sched|draft|quot"
    r"|pend|wait|late|time|rush|normal|ready|order|approv|back|book|running|part|queue|offen|frei|arbeit|neu|angel"
    r"|best|eroff|abiert|abert|ouvert|apert|cours|curso|liberad|lanzad|执行|进行|未"
)
_MOST_UNKNOWN = 5
_PERCENT = re.compile(r"\b\d\d? ?%")
_OPEN, _DONE_WITH = "open", "closed"


def meaning(status: str, statuses: Collection[str]) -> Literal["open", "closed", "unclear"]:
    """`Engineering complete` and `50% complete` are open: only a part of the order is done."""
    said = phrase(status)
    if status in ("C", "X"):
        return "closed" if "O" in statuses else "unclear"
    if not _HAS_DONE.search(said) and not _SAP_DONE.search(said):
        return "open"
    if _NOT_YET.search(said) or _PERCENT.search(status) or _OF_A_STAGE.search(said):
        return "open"
    if _IS_DONE.fullmatch(said) or _SAP_DONE.search(said) or re.match(r"clos|cancel|storn|void", said):
        return "closed"
    return "unclear"


def skip_closed(records: Records) -> None:
    """Skips the closed rows, unless all are: then they are past work, from which cells can be found as well."""
    if records.columns.keys().isdisjoint(("status", "closed", "is_open")):
        return
    statuses = dict.fromkeys(row["status"] for row in records.rows)
    meanings = {status: meaning(status, statuses) for status in statuses}
    closed = {status for status, meant in meanings.items() if meant == "closed"}
    unclear = [status for status, meant in meanings.items() if meant == "unclear"]
    if unclear:
        said = listing((f'"{status}"' for status in unclear), 10)
        text = f"Is the work of the rows with the status {said} still open, or closed?"
        rows = (row for row in records.rows if row["status"] in unclear)
        if records.ask("statuses", text, [_DONE_WITH, _OPEN], ["status"], rows) == _DONE_WITH:
            closed.update(unclear)

    closed |= _ask_about_unknown(records, [status for status in statuses if status])
    has_flags = "closed" in records.columns or "is_open" in records.columns

    def is_closed(row: Row) -> bool:
        return row["status"] in closed or (has_flags and (is_yes(row["closed"]) or is_no(row["is_open"])))

    if records.rows and all(map(is_closed, records.rows)):
        records.warn("all rows are closed, so they are read as past work.")
        return
    records.skip(CLOSED, is_closed)
    kept = [f'"{status}"' for status in statuses if status and status not in closed]
    if kept:
        records.assume(f"rows with the status {listing(kept)} count as open.")


def _ask_about_unknown(records: Records, statuses: Sequence[str]) -> set[str]:
    """If no status is a word that we know, any of them may mean closed. This gives those that do."""
    phrases = [phrase(status) for status in statuses]
    are_words = all(re.search(r"[^\W\d]{4}", said) for said in phrases)
    if not 1 < len(statuses) <= _MOST_UNKNOWN or any(
        _IS_OPEN.search(said) or _HAS_DONE.search(said) for said in phrases
    ):
        return set()
    said = listing((f'"{status}"' for status in statuses), _MOST_UNKNOWN)
    if not are_words:
        records.warn(f"the statuses {said} are not known, so all count as open.")
        return set()
    groups = [group for size in range(1, len(statuses)) for group in combinations(reversed(statuses), size)]
    choices = {"all are open": set[str]()} | {f"closed: {', '.join(group)}": set(group) for group in groups}
    text = f"The statuses {said} are not known. Which of them mean that the work is closed or cancelled?"
    rows = {row["status"]: row for row in reversed(records.rows)}.values()
    return choices[records.ask("unknown-statuses", text, list(choices), ["status"], rows)]
