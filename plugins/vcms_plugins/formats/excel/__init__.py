"""Writes Excel workbooks: a shop, an empty one to fill in, and a report."""

from pathlib import Path

from vcms_api import Format, Model, Report, Shop, hookimpl


def write_shop(shop: Shop, path: Path) -> None:
    from vcms_plugins.formats.excel import tables

    tables.write_shop(shop, path)


def write_template(model: Model, path: Path) -> None:
    from vcms_plugins.formats.excel import tables

    tables.write_template(model, path)


def write_result(report: Report, path: Path) -> None:
    from vcms_plugins.formats.excel.report import write_report

    write_report(report, path)


@hookimpl
def vcms_formats() -> list[Format]:
    return [
        Format(
            name="xlsx",
            help="Writes a shop, a template or a report as an Excel workbook.",
            endings=(".xlsx",),
            write_shop=write_shop,
            write_template=write_template,
            write_result=write_result,
        )
    ]
