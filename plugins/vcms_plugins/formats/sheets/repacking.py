"""Prepares an xlsx or ods file for calamine, which would lose what a user sees in some cells.

It gives `#DIV/0!`, and a formula that was never calculated, as empty; and 123 where a format shows `000123`.
Those cells become text. It also takes memory for every cell up to the last, so the size is checked first.
"""

import io
import re
import zipfile
from collections.abc import Mapping

from vcms_api import Fault, InputError
from vcms_plugins.formats.sheets.sheet import MOST_UNPACKED, check_size

_NEEDED = re.compile(r"(?i).*\.(xml|rels)|mimetype")
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,7})"[^>/]*>')
_UNCALCULATED = re.compile(rb'<c (r="\w+")(?: s="\d+"| t="n")*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')
_STYLED_WHOLE = re.compile(rb'<c (r="\w+") s="(\d+)"(?: t="n")?><v>(\d+)</v>')
_ODS_ERROR = re.compile(rb'office:string-value=""( calcext:value-type="error")')
_ODS_PADDED = re.compile(rb'office:value-type="float" office:value="\d+"([^>]*>\s*<text:p>0\d+</text:p>)')


def repack(data: bytes, file: str) -> io.BytesIO:
    repacked = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(repacked, "w") as target:
        members = [member for member in source.infolist() if _NEEDED.fullmatch(member.filename)]
        if (size := sum(member.file_size for member in members)) > MOST_UNPACKED:
            advice = "Copy the sheets that are needed into a new workbook."
            raise InputError(
                Fault(f"unpacks to {size >> 20:,} MB, and the limit is {MOST_UNPACKED >> 20} MB. {advice}", file)
            )
        widths = _padded_styles(source.read("xl/styles.xml")) if "xl/styles.xml" in source.namelist() else {}
        for member in members:
            content = source.read(member)
            if "worksheets/" in member.filename:
                _check_extent(content, file)
                content = _as_seen(content, widths)
            elif member.filename == "content.xml":
                content = _ODS_ERROR.sub(rb'office:string-value="#ERROR!"\1', content)
                content = _ODS_PADDED.sub(rb'office:value-type="string"\1', content)
            target.writestr(member.filename, content)
    repacked.seek(0)
    return repacked


def _check_extent(sheet: bytes, file: str) -> None:
    if re.search(rb' r="[A-Z]{2,3}\d+"[^>/]*>', sheet):  # up to column Z, no sheet is over the limit
        rows = columns = 0
        for cell in _FILLED_CELL.finditer(sheet):
            column = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(cell[1])))
            rows, columns = max(rows, int(cell[2])), max(columns, column)
        check_size(file, rows, rows * columns)


def _padded_styles(styles: bytes) -> dict[bytes, int]:
    """The number of digits, by the index of each style that pads with zeros."""
    formats = (dict(re.findall(rb'(\w+)="([^"]*)"', tag)) for tag in re.findall(rb"<numFmt [^>]*>", styles))
    widths = {each[b"numFmtId"]: len(each[b"formatCode"]) for each in formats if set(each[b"formatCode"]) == {48}}
    used = re.findall(rb'<xf [^>]*?numFmtId="(\d+)"', styles.partition(b"<cellXfs")[2])
    return {b"%d" % at: widths[number] for at, number in enumerate(used) if widths.get(number, 0) > 1}


def _as_seen(sheet: bytes, widths: Mapping[bytes, int]) -> bytes:
    def padded(cell: re.Match[bytes]) -> bytes:
        return b'<c %s t="str"><v>%s</v>' % (cell[1], cell[3].zfill(widths[cell[2]])) if cell[2] in widths else cell[0]

    sheet = re.sub(rb'( r="\w+"(?: s="\d+")?) t="e"', rb'\1 t="str"', sheet) if b' t="e"' in sheet else sheet
    if b"<f" in sheet:
        sheet = _UNCALCULATED.sub(rb'<c \1 t="str"><v>#NOT CALCULATED!</v></c>', sheet)
    return _STYLED_WHOLE.sub(padded, sheet) if widths else sheet
