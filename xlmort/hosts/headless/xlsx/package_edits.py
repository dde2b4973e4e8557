"""Changes to a workbook's structure, each keeping its relationships and content types in step."""

import posixpath
import re
from collections.abc import Collection, Mapping, Sequence
from html import escape
from itertools import count
from urllib.parse import unquote

from xlmort.core.errors import wrong_kind
from xlmort.hosts.headless.xlsx.addresses import address
from xlmort.hosts.headless.xlsx.package import Package, relationships_part
from xlmort.hosts.headless.xlsx.sheet_xml import FIXED_ARRAY, attributes, escaped

_TYPES = "[Content_Types].xml"
_RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_WORKSHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_METADATA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheetMetadata+xml"
# A cell with cm="1" points to this part's one record, which says that its formula spills.
_SPILL_METADATA = (
    '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
    '<metadata xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" '
    'xmlns:xda="http://schemas.microsoft.com/office/spreadsheetml/2017/dynamicarray">'
    '<metadataTypes count="1"><metadataType name="XLDAPR" minSupportedVersion="120000" copy="1" pasteAll="1" '
    'pasteValues="1" merge="1" splitFirst="1" rowColShift="1" clearFormats="1" clearComments="1" assign="1" '
    'coerce="1" cellMeta="1"/></metadataTypes><futureMetadata name="XLDAPR" count="1"><bk><extLst>'
    '<ext uri="{bdbb8cdc-fa1e-496e-a857-3c3f30c029c3}">'
    '<xda:dynamicArrayProperties fDynamic="1" fCollapsed="0"/></ext></extLst></bk></futureMetadata>'
    '<cellMetadata count="1"><bk><rc t="1" v="0"/></bk></cellMetadata></metadata>'
)
# The parts that can refer to another workbook. A button's macro is in its sheet, and again in a VML drawing.
_LINKING_PART = re.compile(
    r"(workbook|/(worksheets|chartsheets|dialogsheets|macrosheets|charts|tables|drawings|ctrlProps)/[^/]+)"
    r"\.[xv]ml$"
)
_FORMULA_TEXT = re.compile(
    r"(<(?:\w+:)?(?:f|formula[12]?|definedName|calculatedColumnFormula|totalsRowFormula|Fmla\w+)"
    r"(?:\s[^>]*)?(?<!/)>)([^<]+)"
)
# The lookahead keeps to attributes: it fails for the same words in a cell or a caption.
_FORMULA_ATTRIBUTE = re.compile(
    r"""(\s(?:macro|textlink|link|linkedCell|listFillRange|fmla\w+)=")([^"<]+)(?=[^<>]*>)"""
)
_LINK_NUMBER = re.compile(r'"[^"]*"|&quot;.*?&quot;|(?<![\w\]\[])\[(\d+)\](?!\s*[\],:])')
_COLUMN_WIDTHS = (62, 26, 130)
_LINE_POINTS = 15
_TALLEST_ROW_POINTS = 409


def remove_calculation_chain(package: Package) -> None:
    """Excel rebuilds it, but reports damage if it lists a cell that has no formula."""
    for identity, (kind, part) in package.related(package.workbook_part).items():
        if kind == "calcChain":
            _remove_part(package, identity, part)


def remove_add_in_links(package: Package) -> None:
    """Without this, Excel would ask for xlmort.xlam. Formulas refer to other links by position."""
    workbook = package.text(package.workbook_part)
    related = package.related(package.workbook_part)
    renumbered: dict[str, str] = {}
    removed: list[str] = []
    for number, tag in enumerate(re.findall(r"<(?:\w+:)?externalReference\s[^>]*>", workbook), 1):
        identity = next(value for key, value in attributes(tag).items() if key.endswith(":id"))
        part = related[identity][1]
        targets = (
            [target for _, target in package.related(part).values()]
            if relationships_part(part) in package.parts
            else []
        )
        if any(re.search(r"(^|[/\\])xlmort\.xlam$", unquote(target), re.IGNORECASE) for target in targets):
            workbook = workbook.replace(tag, "")
            _remove_part(package, identity, part)
            removed.append(str(number))
        else:
            renumbered[str(number)] = f"[{len(renumbered) + 1}]"
    package.replace({package.workbook_part: re.sub(r"<((?:\w+:)?externalReferences)>\s*</\1>", "", workbook)})
    if removed:
        _renumber_links(package, renumbered, removed)


def _renumber_links(package: Package, renumbered: Mapping[str, str], removed: Collection[str]) -> None:
    def formula(match: re.Match[str]) -> str:
        start, text = match.groups()
        # Left as it is, a button for one of the add-in's macros would run one in the next linked file.
        is_macro = start.endswith(('macro="', "FmlaMacro>"))
        if is_macro and any(text.lstrip().startswith(f"[{number}]!") for number in removed):
            return start
        return start + _LINK_NUMBER.sub(lambda link: renumbered.get(link[1], link.group()), text)

    for part in filter(_LINKING_PART.search, list(package.parts)):
        # A VML drawing need not be UTF-8, and this keeps every other byte as it is.
        xml = package.parts[part].decode("utf-8", "surrogateescape")
        xml = _FORMULA_ATTRIBUTE.sub(formula, _FORMULA_TEXT.sub(formula, xml))
        package.parts[part] = xml.encode("utf-8", "surrogateescape")


def add_sheet(package: Package, name: str, rows: Sequence[Sequence[str]], headings: Collection[int]) -> None:
    """Adds a last sheet of plain text. Rows count from 1."""
    workbook = package.text(package.workbook_part)
    tabs = [attributes(tag) for tag in re.findall(r"<(?:\w+:)?sheet\s[^>]*>", workbook)]
    taken = {tab["name"].casefold() for tab in tabs}
    title = next(
        each for number in count(1) if (each := f"{name} {number}".removesuffix(" 1")).casefold() not in taken
    )
    number = max(int(tab["sheetId"]) for tab in tabs) + 1
    identity = f"xlmortRecord{number}"
    tab = f'sheet xmlns:r="{_RELATIONSHIPS}" name="{escape(title)}" sheetId="{number}" r:id="{identity}"/'
    sheet = _sheet(rows, headings, *_add_styles(package))
    _add_part(package, identity, f"worksheets/{identity}.xml", "worksheet", _WORKSHEET_TYPE, sheet)
    package.replace({package.workbook_part: _appended(workbook, "sheets", tab)})


def with_spills(content: bytes, name: str) -> bytes:
    """The workbook with each array formula of fixed size as one that spills."""
    package = Package(content, name)
    cells = {
        sheet.part: {
            at: re.sub(r"(?=\s)", ' cm="1"', sheet.xml.cells[at], count=1)
            for at, formula in sheet.xml.formulas.items()
            if formula.kind == FIXED_ARRAY
        }
        for sheet in package.sheets
    }
    if not any(cells.values()):
        return content
    if "sheetMetadata" in dict(package.related(package.workbook_part).values()):
        raise wrong_kind(
            "this workbook has not lost its spills, so its arrays of fixed size are meant: leave out --spill"
        )
    _add_part(package, "xlmortSpills", "metadata.xml", "sheetMetadata", _METADATA_TYPE, _SPILL_METADATA)
    return package.zipped(package.sheets_with(cells))


def _add_part(package: Package, identity: str, target: str, kind: str, content_type: str, xml: str) -> None:
    part = posixpath.join(posixpath.dirname(package.workbook_part), target)
    listing = relationships_part(package.workbook_part)
    link = f'Relationship Id="{identity}" Type="{_RELATIONSHIPS}/{kind}" Target="{target}"/'
    package.replace(
        {
            part: xml,
            listing: _appended(package.text(listing), "Relationships", link),
            _TYPES: _appended(
                package.text(_TYPES), "Types", f'Override PartName="/{part}" ContentType="{content_type}"/'
            ),
        }
    )


def _appended(xml: str, parent: str, *tags: str) -> str:
    """Adds tags, given without their angle brackets, at the end of an element and with its prefix."""

    def insert(match: re.Match[str]) -> str:
        return (
            "".join(re.sub("^/?", rf"<\g<0>{match[1]}", tag, count=1) + ">" for tag in tags) + match.group()
        )

    return re.sub(rf"</((?:\w+:)?){parent}>", insert, xml, count=1)


def _add_styles(package: Package) -> tuple[int, int]:
    """The numbers of two new cell formats: wrapped text, and the same in bold."""
    part = dict(package.related(package.workbook_part).values()).get("styles")
    if part is None:
        return 0, 0
    styles = package.text(part)

    def add(parent: str, child: str, added: int, *tags: str) -> int:
        nonlocal styles
        content = re.search(rf"<(?:\w+:)?{parent}\b.*?</(?:\w+:)?{parent}>", styles, re.DOTALL)
        existing = len(re.findall(rf"<(?:\w+:)?{child}[\s>/]", content.group() if content else ""))
        styles = re.sub(
            rf'(<(?:\w+:)?{parent}\s[^>]*?count=")\d+',
            rf"\g<1>{existing + added}",
            _appended(styles, parent, *tags),
            count=1,
        )
        return existing

    bold = add("fonts", "font", 1, "font", "b/", 'sz val="11"/', 'name val="Calibri"/', "/font")
    formats = [
        tag
        for font in (0, bold)
        for tag in (
            f'xf numFmtId="49" fontId="{font}" fillId="0" borderId="0" applyNumberFormat="1" applyFont="1" '
            'applyAlignment="1"',
            'alignment vertical="top" wrapText="1"/',
            "/xf",
        )
    ]
    first = add("cellXfs", "xf", 2, *formats)
    package.replace({part: styles})
    return first, first + 1


def _sheet(rows: Sequence[Sequence[str]], headings: Collection[int], plain: int, bold: int) -> str:
    def row(number: int, texts: Sequence[str]) -> str:
        style = bold if number in headings else plain
        cells = (
            f'<c r="{address(number, column)}" s="{style}" t="inlineStr"><is><t '
            f'xml:space="preserve">{escaped(text)}</t></is></c>'
            for column, text in enumerate(texts, 1)
        )
        return f'<row r="{number}"{_height(texts)}>{"".join(cells)}</row>'

    columns = "".join(
        f'<col min="{n}" max="{n}" width="{width}" customWidth="1"/>'
        for n, width in enumerate(_COLUMN_WIDTHS, 1)
    )
    return (
        '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
        '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
        f'<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr><cols>{columns}</cols>'
        f"<sheetData>{''.join(row(*each) for each in enumerate(rows, 1))}</sheetData>"
        '<pageSetup paperSize="9" orientation="landscape" fitToHeight="0"/></worksheet>'
    )


def _height(texts: Sequence[str]) -> str:
    """LibreOffice does not always grow a row on opening, and wrapped text then runs over the next."""
    lines = max(
        (
            sum(1 + len(line) // width for line in text.split("\n"))
            for text, width in zip(texts, _COLUMN_WIDTHS, strict=False)
        ),
        default=1,
    )
    return f' ht="{min(lines * _LINE_POINTS, _TALLEST_ROW_POINTS)}" customHeight="1"' if lines > 1 else ""


def _remove_part(package: Package, identity: str, part: str) -> None:
    listing = relationships_part(package.workbook_part)

    def without(xml: str, key: str, value: str) -> str:
        return re.sub(
            r"<[^>]*/>", lambda tag: "" if attributes(tag.group()).get(key) == value else tag.group(), xml
        )

    package.replace(
        {
            listing: without(package.text(listing), "Id", identity),
            _TYPES: without(package.text(_TYPES), "PartName", f"/{part}"),
        }
    )
    for each in (part, relationships_part(part)):
        package.parts.pop(each, None)
