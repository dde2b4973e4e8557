"""Stands in for pywin32, so that xlwings' real Windows call path runs anywhere. Use it in a fresh process."""

import atexit
import ctypes
import datetime as dt
import sys
from types import SimpleNamespace
from unittest import mock

OMITTED = -2147352572
_RANGE_INTERFACE = "{00020846-0000-0000-C000-000000000046}"
_MODULES = """pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone win32com
    win32com.client win32com.server win32com.server.util win32com.server.policy win32com.server.dispatcher"""


def excel_error(number):
    """As COM hands CVErr(number) to Python."""
    return -2146828288 + number


class FakeRange:
    def __init__(self, value):
        self.Value = value
        attributes = SimpleNamespace(iid=_RANGE_INTERFACE)
        self._oleobj_ = SimpleNamespace(GetTypeInfo=lambda: SimpleNamespace(GetTypeAttr=lambda: attributes))
        rows = value if isinstance(value, tuple) else ((value,),)
        self.Rows, self.Columns = SimpleNamespace(Count=len(rows)), SimpleNamespace(Count=len(rows[0]))
        self.Worksheet, self.Row, self.Column = mock.MagicMock(), 1, 1


def load_xlwings():
    import asyncio  # noqa: F401 - these look at the platform, so they load before it is changed
    import subprocess  # noqa: F401

    import pandas  # noqa: F401

    for name in _MODULES.split():
        sys.modules[name] = mock.MagicMock(name=name)
        parent, _, child = name.rpartition(".")
        if parent:
            setattr(sys.modules[parent], child, sys.modules[name])
    client = sys.modules["win32com.client"]
    for name in ("CDispatch", "CoClassBaseClass", "DispatchBaseClass"):
        setattr(client, name, type(name, (), {}))
    client.Dispatch = lambda value, **settings: value
    sys.modules["pywintypes"].IID = str
    sys.modules["pywintypes"].TimeType = type("TimeType", (dt.datetime,), {})
    sys.modules["pywintypes"].com_error = type("com_error", (Exception,), {})
    sys.modules["win32com.server.util"].unwrap.side_effect = TypeError
    sys.modules["pythoncom"].__file__ = "pythoncom.dll"
    ctypes.windll = ctypes.oledll = ctypes.PyDLL = mock.MagicMock()
    with mock.patch.object(sys, "platform", "win32"):
        import xlwings
    atexit.unregister(xlwings._xlwindows.cleanup)
    assert xlwings.func.__module__ == "xlwings.udfs", "xlwings did not take its Windows path"
    return xlwings
