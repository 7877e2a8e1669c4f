"""The marks of a skills board: 0 to 4, I L U O, or a tick."""

from vcms_plugins.formats.importer.records import Records, is_yes

TICKS = ("x", "✓", "✔", "√", "•", "●", "*")
_STEPS = {**{str(n): n for n in range(6)}, "i": 1, "l": 2, "u": 3, "o": 4, "○": 0, "◔": 1, "◑": 2, "◕": 3}
_STEPS |= {f"{25 * n}%": n for n in range(5)}
_WORDS = {
    **dict.fromkeys((*TICKS, "skilled", "trained", "qualified", "expert", "trainer", "s"), "skilled"),
    **dict.fromkeys(("trainable", "training", "in training", "trainee", "learning", "anlernbar", "t"), "trainable"),
    **dict.fromkeys(("-", "n", "no", "nein", "none", "false"), ""),
}
_USUAL = 3
"""On most boards this is the first level that works without help."""


def _step(text: str) -> int | None:
    return _STEPS.get(text.casefold().replace(" ", "").removesuffix(".0").removesuffix(",0"))


def is_level(text: str) -> bool:
    return _step(text) is not None or text.casefold() in _WORDS or is_yes(text)


def read_levels(records: Records) -> None:
    """Makes each `level` skilled or trainable, and drops the rows that say neither."""
    steps = {text: step for text in {row["level"] for row in records.rows} if (step := _step(text)) is not None}
    least = _step(records.options.skilled_from or "") or min(_USUAL, max([1, *steps.values()]))
    if max(steps.values(), default=0) > 1:
        marks = "ILUO" if any(text.isalpha() for text in steps) else "12345"
        lower = ", lower ones as trainable, and 0 as neither" * (least > 1)
        records.assume(
            f"levels from {marks[min(least, len(marks)) - 1]} count as skilled{lower} (--set skilled_from=...)."
        )
    rows = []
    for row in records.rows:
        text = row["level"]
        if text in steps:
            row["level"] = "skilled" if steps[text] >= least else "trainable" if steps[text] else ""
        else:
            row["level"] = _WORDS.get(text.casefold(), "skilled" if is_yes(text) else text)
        if row["level"] or not text:
            rows.append(row)
    records.rows = rows
