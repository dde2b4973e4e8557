"""Small workbooks for the tests of hosts."""

import io
import zipfile

import openpyxl
import pytest
import xlsxwriter


def workbook(cells=None, dynamic=None, fixed=None, names=None, then=None, **settings):
    """The bytes of a workbook whose first sheet is "My sheet"."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, **settings}) as book:
        sheet = book.add_worksheet("My sheet")
        for address, value in (cells or {}).items():
            if isinstance(value, list):
                row, column = xlsxwriter.utility.xl_cell_to_rowcol(address)
                for offset, values in enumerate(value):
                    sheet.write_row(row + offset, column, values)
            else:
                sheet.write(address, value)
        for address, formula in (dynamic or {}).items():
            sheet.write_dynamic_array_formula(address, formula)
        for address, formula in (fixed or {}).items():
            sheet.write_array_formula(address, f"{{{formula}}}")
        for name, definition in (names or {}).items():
            book.define_name(name, definition)
        if then:
            then(book, sheet)
    return content.getvalue()


def parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def edited(content, edit, part="xl/worksheets/sheet1.xml"):
    result = io.BytesIO()
    with zipfile.ZipFile(result, "w") as archive:
        for name, data in parts(content).items():
            archive.writestr(name, edit(data.decode()) if name == part else data)
    return result.getvalue()


def saved_values(content, sheet=None):
    """The stored values by address, as another library reads them."""
    book = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    rows = (book[sheet] if sheet else book.worksheets[0]).iter_rows()
    return {cell.coordinate: cell.value for row in rows for cell in row if cell.value is not None}


def roughly(values, rel):
    """The same cells, with room for rounding in the numbers."""
    return {
        cell: pytest.approx(value, rel=rel, abs=1e-9) if type(value) in (int, float) else value
        for cell, value in values.items()
    }
