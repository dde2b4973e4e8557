"""A clean table, saved again in the ways that people and programs save them."""

import zipfile
from xml.sax.saxutils import escape

import xlsxwriter


def text(rows, delimiter=",", number=repr, end="\n"):
    def field(cell):
        written = "" if cell is None else cell if isinstance(cell, str) else number(cell)
        return '"' + written.replace('"', '""') + '"' if delimiter in written or '"' in written else written

    return end.join(delimiter.join(map(field, row)) for row in rows) + end


def aligned(rows):
    return "\n".join("".join(f"{'' if cell is None else cell:>18}" for cell in row) for row in rows)


def european(number, thousands="."):
    written = repr(number) if isinstance(number, int) else f"{number:,}"
    return written.translate({ord("."): ",", ord(","): thousands})


def xlsx(path, **sheets):
    with xlsxwriter.Workbook(
        path, {"strings_to_formulas": False, "default_date_format": "dd/mm/yyyy"}
    ) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def ods(path, rows, more=""):
    def cell(value):
        if isinstance(value, str):
            return (
                "<table:table-cell "
                f'office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
            )
        held = "" if value is None else f' office:value-type="float" office:value="{value!r}"'
        return f"<table:table-cell{held}/>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows) + more
    spaces = " ".join(
        f'xmlns:{each}="urn:oasis:names:tc:opendocument:xmlns:{each}:1.0"'
        for each in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        table = (
            f'<office:spreadsheet><table:table table:name="Data">{body}</table:table></office:spreadsheet>'
        )
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body>{table}</office:body></office:document-content>",
        )
    return path


def saved(path, content, encoding="utf-8"):
    path.write_bytes(content.encode(encoding))
    return path


def with_margins(rows):
    blank = [None] * (len(rows[0]) + 2)
    titles = [[words, *blank[1:]] for words in ("Données de l'été 2024", "Source: made up, for a test")]
    return [titles[0], blank, *([None, row[0], None, *row[1:]] for row in rows), blank, titles[1]]


def _numbered(rows):
    return [["", *rows[0]], *([number, *row] for number, row in enumerate(rows[1:], 1))]


# Each takes a path with no extension and the rows, and gives what to pass to a function.
FORMS = {
    "csv": lambda path, rows: saved(path.with_suffix(".csv"), text(rows)),
    "bom, crlf": lambda path, rows: saved(path.with_suffix(".csv"), text(rows, end="\r\n"), "utf-8-sig"),
    "utf-16 tabs": lambda path, rows: saved(path.with_suffix(".txt"), text(rows, "\t"), "utf-16"),
    "utf-16 unmarked, cr": lambda path, rows: saved(
        path.with_suffix(".tsv"), text(rows, "\t", end="\r"), "utf-16-be"
    ),
    "european": lambda path, rows: saved(
        path.with_suffix(".csv"), text(with_margins(rows), ";", european), "cp1252"
    ),
    "spaced thousands": lambda path, rows: saved(
        path.with_suffix(".csv"), text(rows, ";", lambda n: european(n, "\u00a0"))
    ),
    "quoted thousands": lambda path, rows: saved(
        path.with_suffix(".csv"), text(rows, ",", lambda n: f"{n:,}" if isinstance(n, float) else repr(n))
    ),
    "aligned": lambda path, rows: saved(path.with_suffix(".txt"), "A title\n\n" + aligned(rows)),
    "row numbers": lambda path, rows: saved(path.with_suffix(".csv"), text(_numbered(rows))),
    "r table": lambda path, rows: saved(
        path.with_suffix(".txt"), text([rows[0], *_numbered(rows)[1:]], "\t")
    ),
    "xlsx": lambda path, rows: xlsx(
        path.with_suffix(".xlsx"), Notes=[["Made in", 2024]], Data=with_margins(rows)
    ),
    "xlsx text": lambda path, rows: xlsx(
        path.with_suffix(".xlsx"), Data=[[cell and f" {cell} " for cell in row] for row in rows]
    ),
    "ods": lambda path, rows: ods(path.with_suffix(".ods"), with_margins(rows)),
    "capitals, reversed": lambda path, rows: [[str(cell).upper() for cell in rows[0]], *rows[:0:-1]],
    "columns reversed": lambda path, rows: [row[::-1] for row in rows],
    "whole columns": lambda path, rows: [*rows, *[[None] * len(rows[0])] * 50_000],
}
