"""An xlsx or xlsm file as its parts. Those that are not replaced are copied untouched."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from xml.etree import ElementTree

from xlmort.core.errors import quoted, wrong_kind
from xlmort.hosts.headless.sheet_xml import SheetXml

MAX_UNPACKED_BYTES = 2_000_000_000


@dataclass(frozen=True)
class Sheet:
    name: str
    part: str
    xml: SheetXml


class Package:
    def __init__(self, content: bytes, name: str) -> None:
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
                    raise wrong_kind(
                        f"{quoted(name)} unpacks to over {MAX_UNPACKED_BYTES // 10**9} GB: split it"
                    )
                self.parts = {part: archive.read(part) for part in archive.namelist()}
            self._read_workbook()
        except (
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            RuntimeError,
            LookupError,
            ValueError,
            ElementTree.ParseError,
        ):
            raise wrong_kind(
                f"{quoted(name)} is not a readable xlsx or xlsm workbook: it may be damaged, have a "
                "password or be in another format, so save it again as xlsx"
            ) from None

    def zipped(self, replacements: Mapping[str, str], compress: bool = True) -> bytes:
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for part, original in self.parts.items():
                data = replacements[part].encode() if part in replacements else original
                archive.writestr(
                    zipfile.ZipInfo(part), data, zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
                )
        return content.getvalue()

    def related(self, part: str) -> dict[str, tuple[str, str]]:
        """For each of a part's relationships, its type's last word and the part that it leads to."""
        folder, name = posixpath.split(part)
        listing = ElementTree.fromstring(self.parts[posixpath.join(folder, "_rels", f"{name}.rels")])
        return {
            each.attrib["Id"]: (
                each.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, each.attrib["Target"])).lstrip("/"),
            )
            for each in listing
        }

    def _read_workbook(self) -> None:
        self.workbook_part = dict(self.related("").values())["officeDocument"]
        workbook, related = (
            ElementTree.fromstring(self.parts[self.workbook_part]),
            self.related(self.workbook_part),
        )
        self.date_1904 = any(
            each.get("date1904") in ("1", "true") for each in workbook.iterfind("{*}workbookPr")
        )
        self.sheets: list[Sheet] = []
        tabs = workbook.findall("{*}sheets/{*}sheet")
        for tab in tabs:
            kind, part = related[{key.rpartition("}")[2]: value for key, value in tab.attrib.items()}["id"]]
            if kind == "worksheet":
                self.sheets.append(
                    Sheet(tab.attrib["name"], part, SheetXml(self.parts[part].decode("utf-8-sig")))
                )
        # (the sheet that a name belongs to, or None; the name in capitals): its definition
        self.names: dict[tuple[str | None, str], str] = {}
        for name in workbook.iterfind("{*}definedNames/{*}definedName"):
            scope = name.get("localSheetId")
            self.names[
                None if scope is None else tabs[int(scope)].attrib["name"], name.attrib["name"].upper()
            ] = name.text or ""
