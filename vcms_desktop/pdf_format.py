"""Lets commands and scripts write the PDFs that the app prints. Qt is loaded only when one is written."""

import sys
from dataclasses import replace
from datetime import date
from importlib.util import find_spec
from pathlib import Path

from vcms_api import Format, InputError, Report, hookimpl


def write_result(report: Report, path: Path) -> None:
    """Writes a schedule's dispatch lists and order list, or a plan's report with its cells' first period."""
    from PySide6.QtWidgets import QApplication

    from vcms_desktop.paper.pdf import save_report_pdf
    from vcms_desktop.printing import save_lists
    from vcms_desktop.state.schedule.lists import WallList

    if not report.result.plans:
        raise InputError("There is no plan to print.")
    if QApplication.instance() is None:  # fonts need one; only on Linux may there be no screen
        QApplication(["vcms", "-platform", "offscreen"] if sys.platform == "linux" else ["vcms"])
    warning = "Out of date: the data have changed since this was planned. " if report.is_outdated else ""
    source = f"{warning}{report.plant or path.stem}. Printed on {date.today()}."
    if report.timetable:
        lists = [WallList(own.table, report.colour(own.cell)) for own in report.dispatch_lists()]
        orders = replace(report.sections()["orders"].tables[0], help="")
        save_lists([*lists, WallList(orders, report.colour(None))], source, path)
    else:
        save_report_pdf(report, report.shop.period_names[0], source, path)


@hookimpl
def vcms_formats() -> list[Format]:
    """Offers the format where Qt is installed. In the build without Python, only the app itself can start Qt."""
    if find_spec("PySide6") is None or getattr(sys, "frozen", False):
        return []
    help_ = "Writes a schedule's dispatch lists, or the manager's page and the cells' sheets, as a PDF."
    return [Format(name="pdf", help=help_, endings=(".pdf",), write_result=write_result)]
