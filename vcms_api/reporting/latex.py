"""Writes a table as LaTeX, to be taken into a paper with `\\input`. It needs no package."""

from collections.abc import Iterable

from vcms_api.data.grid import Grid, Share, Value, shown
from vcms_api.reporting.plots import SIGNATURE

_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": r"\textless{}",
        ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "*": "{*}", "×": r"$\times$", "±": r"$\pm$",
        "λ": r"$\lambda$", "−": "$-$",
    }
)  # fmt: skip
"""A bracket or a star at the start of a row would be read as a part of the line break before it."""
_TINY = 1e-4
"""A smaller figure, such as a p-value, is written with a power of ten."""


def as_latex(table: Grid) -> str:
    """Gives the table as a `tabular`, with its title as a comment. Names stay text, whatever characters they hold."""
    alignment = "".join("l" if table.is_text(column) else "r" for column in range(len(table.columns)))
    lines = [
        f"% {SIGNATURE} {' '.join(table.title.split())}",
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\hline",
        _row(table.columns),
        r"\hline",
        *map(_row, table.rows),
        r"\hline",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def _row(values: Iterable[Value]) -> str:
    return " & ".join(map(_cell, values)) + r" \\"


def _cell(value: Value) -> str:
    if value is None:
        return "--"
    if isinstance(value, str):
        return " ".join(value.split()).translate(_ESCAPES)
    if isinstance(value, Share):
        text = rf"{100 * value:.2f}\%"
    elif 0 < abs(value) < _TINY:
        digits, _, exponent = f"{value:.1e}".partition("e")
        return rf"${digits} \times 10^{{{int(exponent)}}}$"
    else:
        text = shown(value)
    return text.replace("-", "$-$")
