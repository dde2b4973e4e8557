"""Runs the shipped VBA in fake_excel.py, a step at a time. See in_process.py.

On Windows, xlwings' own DLL starts Python and real COM carries each call.
"""

import os
from copy import copy
from pathlib import Path

from pyopenvba.interpreter import _values as vba

from support.fake_excel import Excel, loader_for_this_system
from support.vba_values import shown, to_com, to_variant


class Steps:
    """What a test can do, besides calling a worksheet function."""

    def __init__(self, excel):
        self.excel = excel

    def state(self, changes):
        for name, value in changes.items():
            assert hasattr(self.excel.state, name), name
            setattr(self.excel.state, name, value)

    def get(self, name):
        return copy(getattr(self.excel.state, name))

    def run(self, statements):
        self._evaluate(statements)

    def value(self, expression):
        return shown(self._evaluate(f"NAME = {expression}"))

    def dialogs(self):
        return [text for _, text, *_ in self.excel.app.dialogs]

    def open(self, path, from_protected_view=False):
        self.excel.open(path, from_protected_view)

    def activate(self):
        self.excel.fire("WorkbookActivate", self.excel.application.active_book)

    def change_sheet(self):
        self.excel.fire("SheetActivate", self.excel.application.active_book.active_sheet)

    def calculate(self):
        self.excel.calculate()

    def press(self, tag):
        self.excel.press_button(tag)

    def end_vba(self):
        self.excel.end_vba()

    def slow_down(self, seconds):
        self.excel.loader.slow_down(seconds)

    def answer(self, procedure, text):
        """Has Python give this answer in place of doing something. It cannot reach a real COM server."""
        from xlmort.hosts.excel.bridge import PROCEDURES

        assert procedure in PROCEDURES
        PROCEDURES[procedure] = lambda: text

    def write(self, path, text, saved_at):
        Path(path).write_text(text, encoding="utf-8")
        os.utime(path, (saved_at, saved_at))

    def call(self, function, *arguments):
        return shown(self.excel.interpreter.run(function, [self._argument(each) for each in arguments]))

    def _argument(self, value):
        if isinstance(value, dict):
            return self.excel.range(value["range"]) if "range" in value else vba.VBAErrorValue(value["error"])
        return vba.MISSING if value is None else to_variant(value, base=1)

    def _evaluate(self, statements):
        name = f"Step{len(self.excel.interpreter.modules)}"
        self.excel.app.add_module(
            f"Function {name}()\n{statements.replace('NAME =', f'{name} =')}\nEnd Function\n"
        )
        return self.excel.interpreter.run(name)


def run_steps(steps):
    """Each step is a worksheet function or a method of `Steps`, and its arguments."""
    excel = Excel()
    actions = Steps(excel)
    try:
        return [
            actions.call(action, *details) if action.isupper() else getattr(actions, action)(*details)
            for action, *details in steps
        ]
    finally:
        excel.loader.stop()


def call_as_first_released():
    """The add-in of release 0.1.0 names this module and these functions, and uses CallUDF for every call."""
    loader = loader_for_this_system()
    server = loader.start()

    def ask(procedure, *request):
        arguments = vba.VBAArray(
            [(0, len(request) - 1)], items=[to_variant(each, base=1) for each in request]
        )
        return to_com(server.vba_get("CallUDF", ["xlmort.hosts.excel.bridge", procedure, arguments]))

    def rate(basis, age):
        return ask("calculate", "MORT_QX", "", False, basis, age, None, None)

    try:
        return [
            rate("PCMA00 closed next + Long Cohort", 65.0),
            rate([[60.0, 0.1], [61.0, 1.0]], [[60.0, 61.0]]),
            rate("PCMAOO", 65.0),
            ask("take_status"),
            ask("template_path", "self-test"),
            ask("help_rows")[0],
        ]
    finally:
        loader.stop()
