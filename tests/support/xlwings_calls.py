"""Drives xlwings' own Import Functions and CallUDF. These run apart: see in_process.py."""

import datetime as dt
from pathlib import Path
from unittest import mock

from support.fake_windows import OMITTED, FakeRange, load_xlwings

MODULE = "xlmort.hosts.excel.udfs"


def import_functions():
    """The VBA that xlwings writes, and the help that it registers."""
    xlwings = load_xlwings()
    book, imported = mock.MagicMock(), []
    book.Name, book.Application.Version = "Book1.xlsm", "16.0"
    book.VBProject.VBComponents.Import = lambda path: imported.append(Path(path).read_text(encoding="utf-8"))
    xlwings.udfs.get_udf_module(MODULE, None)
    with mock.patch.object(xlwings.udfs, "__pro__", False):
        xlwings.import_udfs(MODULE, book)
    help_by_name = {
        call.args[0].rpartition("!")[2]: call.kwargs for call in book.Application.MacroOptions.mock_calls
    }
    return {"vba": imported[0], "help": help_by_name}


def call_udfs(calls, folder="", date_1904=False):
    """Each call is a name and arguments. {"range": v} is a Range, and {"date": "2012-07-01"} a date."""
    xlwings = load_xlwings()
    module, server = xlwings.udfs.get_udf_module(MODULE, None), xlwings.com_server.XLPython()

    def as_com(value):
        if isinstance(value, list):
            return tuple(map(as_com, value))
        if isinstance(value, dict) and "date" in value:
            return dt.datetime.fromisoformat(value["date"]).replace(tzinfo=dt.UTC)
        return FakeRange(as_com(value["range"])) if isinstance(value, dict) else value

    results = []
    for name, *arguments in calls:
        omitted = [OMITTED] * (len(getattr(module, name).__xlfunc__["args"]) - 2 - len(arguments))
        results.append(
            server.CallUDF(MODULE, name, (*as_com(arguments), *omitted, folder, date_1904), None, None)
        )
    return results
