"""Follows each tutorial in its template, and draws its picture: python tools/tutorials.py [NAME...]

A tutorial is read as a person reads it. `xlmort new NAME` opens a template. A table whose last column is
"Type" fills in cells, and one whose last column is "Shows" quotes results. A table after a sentence that ends
with a cell and a colon is pasted there. A picture's title names its cells. Drawing needs LibreOffice,
pdftoppm and the font Calibri or Carlito.
"""

import datetime as dt
import io
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from xlmort.functions.runtime.cells import Value
from xlmort.hosts.headless.recalc import Outcome, recalculate
from xlmort.hosts.headless.xlsx.addresses import Box, Position
from xlmort.hosts.headless.xlsx.package import Package
from xlmort.hosts.libreoffice.office import Office
from xlmort.templates.catalogue import template_file

FOLDER = Path(__file__).resolve().parents[1] / "docs/tutorials"
CLEAR = "Clear"

_TABLE = re.compile(r"(?m)(?:`([^`]+![A-Z]+\d+)`:\n\n)?((?:^\|.*\n)+)")
_PICTURE = re.compile(r'!\[[^]]+\]\((\S+) "(.+)"\)')
_DAY_ZERO = dt.date(1899, 12, 30)
_DOTS_PER_INCH = 110
_COLOURS = 64


class Line(NamedTuple):
    """A row of a table of inputs or results."""

    label: str
    sheet: str
    cells: Box
    text: str


@dataclass
class Step:
    """What the reader enters, and then what the page says that the workbook shows."""

    typed: list[Line] = field(default_factory=list)
    entries: dict[tuple[str, Position], Value] = field(default_factory=dict)
    shown: list[Line] = field(default_factory=list)


def pages() -> list[Path]:
    return sorted(FOLDER.glob("*.md"))


def steps_of(page: str) -> list[Step]:
    steps = [Step()]
    for corner, table in _TABLE.findall(page):
        headings, _, *rows = (
            [cell.strip(" `") for cell in line.strip("|").split("|")] for line in table.splitlines()
        )
        if headings[-1] == "Shows":
            steps[-1].shown += [Line(row[0], *_place(row[-2]), row[-1]) for row in rows]
        elif corner or headings[-1] == "Type":
            if steps[-1].shown:
                steps.append(Step())
            if corner:
                steps[-1].entries |= pasted(
                    corner, [[as_typed(cell) for cell in row] for row in (headings, *rows)]
                )
                continue
            for line in (Line(row[0], *_place(row[-2]), row[-1]) for row in rows):
                steps[-1].typed.append(line)
                steps[-1].entries |= {(line.sheet, at): as_typed(line.text) for at in line.cells.positions()}
    return steps


def _place(reference: str) -> tuple[str, Box]:
    sheet, _, cells = reference.rpartition("!")
    box = Box.parse(cells)
    assert box is not None, reference
    return sheet, box


def pasted(corner: str, rows: list[list[Value]]) -> dict[tuple[str, Position], Value]:
    sheet, first = _place(corner)
    return {
        (sheet, (row, column)): value
        for row, values in enumerate(rows, first.row)
        for column, value in enumerate(values, first.column)
    }


def as_typed(text: str) -> Value:
    """What a spreadsheet makes of these keystrokes."""
    if text in ("", CLEAR):
        return None
    if re.fullmatch(r"-?[\d,]*\.?\d+%?", text):
        return float(text.replace(",", "").replace("%", "e-2"))
    if re.fullmatch(r"\d+ [A-Z][a-z]{2} \d{4}", text):
        return float((dt.datetime.strptime(text, "%d %b %Y").date() - _DAY_ZERO).days)
    return text


def entered(content: bytes, entries: Mapping[tuple[str, Position], Value]) -> bytes:
    """The workbook with these in its cells, and its charts and formats as they were."""
    package = Package(content, "")
    sheets = {sheet.name: sheet for sheet in package.sheets}
    cells: dict[str, dict[Position, str]] = {}
    for (name, position), value in entries.items():
        xml = sheets[name].xml
        cells.setdefault(sheets[name].part, {})[position] = (
            xml.cell(position, None, xml.formula_element(value[1:]))
            if isinstance(value, str) and value.startswith("=")
            else xml.cell(position, value, constant=True)
        )
    return package.zipped(package.sheets_with(cells))


def template_of(page: str) -> Path:
    return template_file(re.findall(r"xlmort new ([\w-]+)", page)[0])


def followed(page: str) -> Iterator[tuple[Step, Outcome]]:
    """Each step, with the workbook as it stands afterwards."""
    content = template_of(page).read_bytes()
    for step in steps_of(page):
        outcome = recalculate(entered(content, step.entries))
        content = outcome.content
        yield step, outcome


def picture(content: bytes, reference: str) -> bytes:
    """These cells as LibreOffice draws them, in a small PNG."""
    from PIL import Image, ImageChops

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "book.xlsx").write_bytes(_ready_to_draw(content, *_place(reference)))
        pdf = Office(Office.require().programs, folder / "profile").convert(
            folder / "book.xlsx", "pdf", folder
        )
        command = ["pdftoppm", "-png", "-singlefile", "-r", str(_DOTS_PER_INCH), str(pdf)]
        image = Image.open(io.BytesIO(subprocess.run(command, check=True, capture_output=True).stdout))
    left, top, right, bottom = ImageChops.invert(image).getbbox() or (0, 0, 0, 0)
    small = image.crop((left - 8, top - 8, right + 8, bottom + 8)).quantize(
        _COLOURS, Image.Quantize.MEDIANCUT
    )
    result = io.BytesIO()
    small.save(result, "png", optimize=True)
    return result.getvalue()


def _ready_to_draw(content: bytes, name: str, cells: Box) -> bytes:
    """With values in place of formulas, no footers, and only these cells to print, on one large page."""
    package = Package(content, "")
    one_page = '<pageSetup paperSize="8" orientation="landscape"/>'
    parts = {}
    for sheet in package.sheets:
        xml = re.sub(
            r'(?s)<f[ >].*?</f>| cm="1"|<headerFooter>.*</headerFooter>', "", package.text(sheet.part)
        )
        parts[sheet.part] = re.sub(r"<pageSetup .*?/>", one_page, xml)
    number = [sheet.name for sheet in package.sheets].index(name)
    area = (
        f'<definedName name="_xlnm.Print_Area" localSheetId="{number}">{cells.absolute(name)}</definedName>'
    )
    workbook = re.sub(
        r"(?s)(?<=<definedNames>).*(?=</definedNames>)", area, package.text(package.workbook_part)
    )
    workbook = re.sub(rf'<sheet (?!name="{name}")', '<sheet state="hidden" ', workbook)
    parts[package.workbook_part] = workbook.replace("<workbookView ", f'<workbookView activeTab="{number}" ')
    return package.zipped(parts)


def draw(path: Path) -> None:
    page = path.read_text(encoding="utf-8")
    *_, (_, outcome) = followed(page)
    for name, reference in _PICTURE.findall(page):
        (FOLDER / name).write_bytes(picture(outcome.content, reference))
        print(f"Wrote {FOLDER / name}")


if __name__ == "__main__":
    for each in pages():
        if each.stem in sys.argv[1:] or not sys.argv[1:]:
            draw(each)
