"""Writes workbooks with other libraries than the product's, typed as a spreadsheet would type them."""

import re

import openpyxl
import xlwt
from odf import opendocument, table, text


def typed(cell):
    return float(cell.replace(",", ".")) if re.fullmatch(r"(0|[1-9]\d*)([.,]\d+)?", cell) else cell or None


def write_workbook(path, sheets, merged=None):
    sheets = {name: [list(map(typed, row)) for row in rows] for name, rows in sheets.items()}
    book = {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}[path.suffix](sheets)
    for name, area in (merged or {}).items():
        book[name].merge_cells(area)
    book.save(str(path))


def _xlsx(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def _xls(sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for y, row in enumerate(rows):
            for x, value in enumerate(row):
                sheet.write(y, x, value)
    return book


def _ods(sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for value in row:
                kind = {"valuetype": "float", "value": value} if isinstance(value, float) else {"valuetype": "string"}
                line.addElement(cell := table.TableCell(**kind))
                cell.addElement(text.P(text=value or ""))
    return book
