"""Text for a terminal. Users' names are never read as markup."""

import json
import sys
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table

from vcms_api.data.grid import Grid, Share, shown

_WIDTH_IN_A_FILE = 120


def console(*, stderr: bool = False) -> Console:
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else _WIDTH_IN_A_FILE
    return Console(stderr=stderr, width=width, markup=False, emoji=False, highlight=False)


def print_json(data: object) -> None:
    print(json.dumps(data))


def heading(out: Console, text: str, style: str = "") -> None:
    out.print()
    out.print(text, style=f"bold {style}")


def table(
    out: Console,
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    *,
    text: int = 1,
    ruled: bool = False,
    whole: Sequence[str] = (),
) -> None:
    """The first `text` columns hold words, the others figures. The columns named in `whole` never wrap."""
    lines = box.HORIZONTALS if ruled else box.SIMPLE_HEAD
    shaped = Table(box=lines, show_edge=False, show_lines=ruled, show_header=any(header), header_style="none")
    for at, name in enumerate(header):
        shaped.add_column(name, justify="left" if at < text else "right", overflow="fold", no_wrap=name in whole)
    for row in rows:
        shaped.add_row(*row)
    out.print(shaped)


def bullets(out: Console, title: str, lines: Sequence[str], most: int | None = None, *, alarming: bool = False) -> None:
    """Prints a list under a title. Alarming lines stand out by their mark and, on a terminal, by their colour."""
    if not lines:
        return
    mark, style = (" !", "yellow") if alarming else (" -", "")
    heading(out, title, style)
    kept = [*lines[:most], f"and {len(lines) - most} more (--full)"] if most and len(lines) > most + 1 else lines
    if not out.is_terminal:  # whole lines, for grep
        out.print("\n".join(f"{mark} {line}" for line in kept), soft_wrap=True)
        return
    shaped = Table.grid(padding=(0, 1))
    shaped.add_column()
    shaped.add_column(overflow="fold")
    for line in kept:
        shaped.add_row(mark, line, style=style)
    out.print(shaped)


def grid(out: Console, own: Grid, most: int | None = None) -> None:
    heading(out, own.title)
    if not own.rows:
        out.print(f" {own.when_empty}")
        return
    shaped = Table(box=box.SIMPLE_HEAD, show_edge=False, header_style="none")
    for at, name in enumerate(own.columns):
        shaped.add_column(
            name if name != "Figure" else "", justify="left" if own.is_text(at) else "right", overflow="fold"
        )
    for row in own.rows[:most]:
        shaped.add_row(*map(shown, row))
    out.print(shaped)
    if most and len(own.rows) > most:
        out.print(f" and {len(own.rows) - most:,} more (--full)")
    if own.help:
        out.print(f" {own.help}", style="dim")


def figure(value: float, decimals: int = 0) -> str:
    """With thousands marked, and without zeros at the end."""
    if value and abs(value) < 10:
        decimals = max(decimals, 2 if abs(value) < 1 else 1)
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def value(objective: float) -> str:
    """An objective may be money, or a share."""
    return figure(objective, 4 if abs(objective) < 10 else 2)


def share(value: float | None) -> str:
    return "-" if value is None else shown(Share(value))
