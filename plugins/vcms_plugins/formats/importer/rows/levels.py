"""The marks of a skills board: 0 to 5, I L U O, a tick or a word."""

from collections import Counter
from collections.abc import Collection

from vcms_plugins.formats.importer.language.words import is_no, is_yes
from vcms_plugins.formats.importer.rows.records import Records

TICKS = ("x", "✓", "✔", "√", "•", "●", "*", "+", "✅", "☑")
CROSSES = ("✗", "✘", "❌", "☐")
_STEPS = {
    **{str(number): number for number in range(6)},
    **{f"{25 * number}%": number for number in range(5)},
    **{"i": 1, "l": 2, "u": 3, "o": 4, "○": 0, "◔": 1, "◑": 2, "◕": 3},
}
_SKILLED = ("skilled", "trained", "qualified", "expert", "trainer", "s", "certified", "advanced", "competent", "ok")
_TRAINABLE = ("trainable", "training", "in training", "trainee", "learning", "anlernbar", "t", "beginner", "basic")
_WORDS = {
    **dict.fromkeys((*TICKS, *_SKILLED), "skilled"),
    **dict.fromkeys(_TRAINABLE, "trainable"),
    **dict.fromkeys((*CROSSES, "-", "none", "untrained", "not trained"), ""),
}
_USUAL = 3
"""On most boards this is the first level that works without help."""


def _step(text: str) -> int | None:
    return _STEPS.get(text.casefold().replace(" ", "").removesuffix(".0").removesuffix(",0"))


def is_level(text: str) -> bool:
    """Tells whether a cell is a mark that skills boards use."""
    return _step(text) is not None or text.casefold() in _WORDS or is_yes(text) or is_no(text)


def read_levels(records: Records) -> None:
    """Makes each row's `level` skilled or trainable, and drops the rows that say neither."""
    marks = Counter(row["level"].casefold() for row in records.rows if row["level"])
    meanings = _ask_about_two_signs(records, marks) or _meanings(records, marks)
    kept = []
    for row in records.rows:
        mark = row["level"]
        row["level"] = meanings.get(mark.casefold(), mark)
        if row["level"] or not mark:
            kept.append(row)
    records.rows = kept


def _meanings(records: Records, marks: Collection[str]) -> dict[str, str]:
    steps = {mark: step for mark, step in zip(marks, map(_step, marks), strict=True) if step is not None}
    highest = max(steps.values(), default=0)
    least = _step(records.options.skilled_from or "") or min(_USUAL, max(1, highest))
    if highest > 1:
        scale = "ILUO" if any(mark.isalpha() for mark in steps) else "12345"
        lower = ", lower ones as trainable, and 0 as neither" if least > 1 else ""
        lowest = scale[min(least, len(scale)) - 1]
        records.assume(f"levels from {lowest} count as skilled{lower} (--set skilled_from=...).")
    meanings = {mark: "skilled" for mark in marks if is_yes(mark)} | {mark: "" for mark in marks if is_no(mark)}
    meanings |= {mark: _WORDS[mark] for mark in marks if mark in _WORDS}
    for mark, step in steps.items():
        if step >= least:
            meanings[mark] = "skilled"
        else:
            meanings[mark] = "trainable" if step else ""
    return meanings


def _ask_about_two_signs(records: Records, marks: Counter[str]) -> dict[str, str] | None:
    """Two signs on one board, such as x and o, mean two things, though each alone would mean skilled."""
    signs = sorted((mark for mark in marks if mark in (*TICKS, "o", "○")), key=lambda mark: mark in ("o", "○"))
    if len(marks) == 2 and not any(map(is_level, marks)) and records.across:
        signs = sorted(marks, key=marks.__getitem__)
    if len(signs) != 2 or "○" in signs or not marks.keys().isdisjoint("ilu"):
        return None
    choices = {}
    for skilled, other in (signs, reversed(signs)):
        choices[f"{skilled} is skilled, {other} is not"] = {skilled: "skilled", other: ""}
        choices[f"{skilled} is skilled, {other} can be trained"] = {skilled: "skilled", other: "trainable"}
    choices["both are skilled"] = dict.fromkeys(signs, "skilled")
    said = ", and ".join(f'"{sign}" {marks[sign]} times' for sign in signs)
    text = f"The board has two marks: {said}. What do they mean?"
    rows = {row.number: row for row in records.rows}.values()
    chosen = choices[records.ask("marks", text, list(choices), (), rows)]
    return _meanings(records, [mark for mark in marks if mark not in signs]) | chosen
