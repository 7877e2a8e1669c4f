"""Writes a report as one web page that needs no other file and no script."""

from pathlib import Path

from vcms_api import Format, Report, hookimpl, replace_files


def write_result(report: Report, path: Path) -> None:
    from vcms_plugins.formats.html.page import render

    replace_files({path: render(report, path.stem).encode()})


@hookimpl
def vcms_formats() -> list[Format]:
    help_ = "Writes a report as one web page, with a sheet to print for each cell."
    return [Format(name="html", help=help_, endings=(".html", ".htm"), write_result=write_result)]
