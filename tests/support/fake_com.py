"""Stands in for real_com.py away from Windows: xlwings' real server runs in this process."""

import sys
import time

from support.fake_windows import load_xlwings
from support.vba_values import to_com, to_variant


class ComObject:
    def __init__(self, served):
        self.served = served

    def vba_get(self, name, args):
        """An empty name calls the default member."""
        result = getattr(self.served, name or "_value_")(*map(to_com, args))
        return ComObject(result) if hasattr(result, "_public_methods_") else to_variant(result)


class Loader:
    def __init__(self):
        self.xlwings = load_xlwings()
        sys.modules["win32com.server.util"].wrap = lambda served: served

    def start(self):
        return ComObject(self.xlwings.com_server.XLPython())

    def stop(self):
        from xlmort.functions.handles.stored.store import store

        store.cache_clear()

    def slow_down(self, seconds):
        """Makes each calculation last this long, and ten of the channel's answers."""
        from xlmort.core.runs import in_parallel
        from xlmort.hosts.excel import bridge, channel

        evaluate = bridge.evaluate

        def slowly(*arguments):
            in_parallel(time.sleep, [seconds], "Waiting")
            return evaluate(*arguments)

        bridge.evaluate = slowly
        channel.SECONDS_BETWEEN_ANSWERS = seconds / 10
