"""Text for a terminal. Users' names are never read as markup."""

import sys
from collections.abc import Iterable, Mapping, Sequence

from rich import box
from rich.console import Console
from rich.table import Table

_WIDTH_IN_A_FILE = 120


def console(*, stderr: bool = False) -> Console:
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else _WIDTH_IN_A_FILE
    return Console(stderr=stderr, width=width, markup=False, emoji=False, highlight=False)


def heading(out: Console, text: str) -> None:
    out.print()
    out.print(text, style="bold")


def table(
    out: Console, header: Sequence[str], rows: Iterable[Sequence[str]], *, text: int = 1, ruled: bool = False
) -> None:
    """The first `text` columns hold words, the others figures."""
    lines = box.HORIZONTALS if ruled else box.SIMPLE_HEAD
    grid = Table(box=lines, show_edge=False, show_lines=ruled, show_header=any(header), header_style="none")
    for at, name in enumerate(header):
        grid.add_column(name, justify="left" if at < text else "right", overflow="fold")
    for row in rows:
        grid.add_row(*row)
    out.print(grid)


def bullets(out: Console, title: str, lines: Sequence[str], most: int | None = None) -> None:
    if not lines:
        return
    heading(out, title)
    shown = [*lines[:most], f"and {len(lines) - most} more (--full)"] if most and len(lines) > most + 1 else lines
    if not out.is_terminal:  # whole lines, for grep
        out.print("\n".join(f" - {line}" for line in shown), soft_wrap=True)
        return
    grid = Table.grid(padding=(0, 1))
    grid.add_column()
    grid.add_column(overflow="fold")
    for line in shown:
        grid.add_row(" -", line)
    out.print(grid)


def label(name: str) -> str:
    return name.replace("_", " ").capitalize()


def figure(value: float, decimals: int = 0) -> str:
    """With thousands marked, and without zeros at the end."""
    if value and abs(value) < 10:
        decimals = max(decimals, 2 if abs(value) < 1 else 1)
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def value(objective: float) -> str:
    """An objective may be money, or a share."""
    return figure(objective, 4 if abs(objective) < 10 else 2)


def terms_of(objective: str, objectives: Iterable[str], terms: Mapping[str, float]) -> Iterable[tuple[str, float]]:
    """The terms stand below the cost or, in a model without one, below its first objective."""
    names = list(objectives)
    return terms.items() if objective == ("cost" if "cost" in names else names[0]) else ()


def share(value: float | None) -> str:
    return "-" if value is None else f"{value:.0%}"
