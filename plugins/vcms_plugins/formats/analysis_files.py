"""The analyses of a report as CSV files, one for their sentences and one for each table and chart."""

import re
from collections.abc import Collection
from pathlib import Path

from vcms_api import Report, csv_bytes
from vcms_plugins.formats.charts import table_of

_FILE_NAME = re.compile(r"[\w-]*\.(sentences|(table|chart)-\d+\.[\w-]*)\.csv")
_LONGEST_NAME = 40
"""So many characters of a name or a title go into a file's name, since Windows limits the length of a path."""


def analysis_files(report: Report, folder: Path) -> dict[Path, bytes]:
    """Gives the content of each file, with a name such as `product-quantity.table-1.abc-classes.csv`."""
    files = {}
    sections = report.sections()
    for name in (name for name in sections if name not in report.table_names):
        section, stem = sections[name], _fit_for_a_file(name)
        if section.sentences:
            files[folder / f"{stem}.sentences.csv"] = csv_bytes((section.title,), zip(section.sentences))
        for kind, tables in (("table", section.tables), ("chart", map(table_of, section.charts))):
            for number, table in enumerate(tables, 1):
                file_name = f"{stem}.{kind}-{number}.{_fit_for_a_file(table.title)}.csv"
                files[folder / file_name] = csv_bytes(table.columns, table.rows)
    return files


def earlier_analysis_files(folder: Path, new_files: Collection[Path]) -> list[Path]:
    """Gives the files of an earlier report's analyses, which would pass for part of the new one."""
    return [file for file in folder.glob("*.csv") if _FILE_NAME.fullmatch(file.name) and file not in new_files]


def _fit_for_a_file(text: str) -> str:
    return "-".join(re.findall(r"\w+", text.lower()))[:_LONGEST_NAME]
