"""Workbooks in the three formats, written by libraries that the product does not use."""

from datetime import date

import xlsxwriter
import xlwt
from odf.namespaces import nsdict
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

_CALC_EXTENSIONS = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
nsdict[_CALC_EXTENSIONS] = "calcext"
ERROR = object()  # a cell that shows #N/A


def write_workbook(path, sheets):
    """`sheets` maps a name to rows of text, numbers and dates."""
    {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}[path.suffix](path, sheets)
    return path


def _cells(rows):
    return ((r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell != "")


def _xlsx(path, sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "mmm-yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, column, cell in _cells(rows):
                sheet.write(row, column, *(("=NA()", None, "#N/A") if cell is ERROR else (cell,)))


def _xls(path, sheets):
    book, dates = xlwt.Workbook(), xlwt.easyxf(num_format_str="MMM-YY")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, column, cell in _cells(rows):
            if cell is ERROR:
                sheet.row(row).set_cell_error(column, "#N/A!")
            else:
                sheet.write(row, column, cell, *([dates] if isinstance(cell, date) else []))
    book.save(str(path))


def _ods(path, sheets):
    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(table := Table(name=name))
        for row in rows:
            table.addElement(line := TableRow())
            for cell in row or [""]:
                line.addElement(_ods_cell(cell))
    book.save(str(path))


def _ods_cell(cell):
    if cell is ERROR:  # as LibreOffice writes it
        element = _ods_cell("#N/A")
        element.setAttribute("stringvalue", "")
        element.setAttrNS(_CALC_EXTENSIONS, "value-type", "error")
        return element
    if isinstance(cell, date):
        return TableCell(valuetype="date", datevalue=cell.isoformat())
    if not isinstance(cell, str):
        return TableCell(valuetype="float", value=cell)
    element = TableCell(valuetype="string") if cell else TableCell()
    element.addElement(P(text=cell))
    return element
