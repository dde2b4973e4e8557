"""pyOpenVBA's model of Excel with the add-in loaded, taught what Excel is said to do. It is not Excel.

- Cells call the add-in's functions. A formula is calculated as it is entered; in automatic mode, that is a
  whole calculation, which ends in AfterCalculate.
- The Standard toolbar is disabled in the Function Wizard, and also while a workbook opens.
- A workbook that is leaving Protected View refuses changes until it becomes active.
- An input that has not been calculated yet reads as empty.
- Reading an empty cell calculates no other formula. pyOpenVBA would calculate every dynamic one on the sheet,
  in case it spills there, and so find circles that are not there.
- An untrapped Esc ends VBA, which loses its variables and so its events.

It changes pyOpenVBA's classes, so it runs in a process of its own.
"""

import datetime as dt
import re
import sys
from dataclasses import dataclass, field
from pathlib import Path

from pyopenvba.apps.excel import ExcelApplication, _calc, _engine_book, _events, _model
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.formula._calc import registry as engine
from pyopenvba.formula._calc import values as engine_values
from pyopenvba.interpreter import _runtime
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import MemberSpec, VBAObject

from support import CHECKOUT
from support.vba_values import to_com, to_variant

AUTOMATIC, MANUAL = -4105, -4135
ESC_DISABLED, ESC_INTERRUPTS, ESC_TRAPPED = 0, 1, 2
ADD_IN = r"C:\Users\Me\XLSTART\xlmort.xlam"
_BEYOND_THE_INTERPRETER = r"(?m)^(Attribute|Private Declare) .*|WithEvents "

# In place of the class that holds xlwings' declarations, and of the functions that come from Windows.
LOADER = """
Public Function XLPy()
    Set XLPy = Application.StartPython
End Function
Public Sub KillPy()
    Application.StopPython
End Sub
"""
WINDOWS = """
Function FindWindowA(ByVal windowClass, ByVal title)
    FindWindowA = IIf(windowClass = "bosa_sdm_XL9" And title = Application.DialogTitle, 7, 0)
End Function
Function IsWindowVisible(ByVal dialog)
    IsWindowVisible = 1
End Function
Function GetWindowThreadProcessId(ByVal dialog, ByRef processId)
    processId = Application.DialogOwner
    GetWindowThreadProcessId = 1
End Function
Function GetCurrentProcessId()
    GetCurrentProcessId = 100
End Function
"""


@dataclass
class State:
    # What a test arranges.
    caller: str | None = None
    date_1904: bool = False
    folder: str | None = None
    toolbar_disabled: bool = False
    dialog: str = ""
    dialog_owner: int = 100
    links: list = field(default_factory=list)
    uncalculated: list = field(default_factory=list)
    can_start: bool = True
    deaths: int = 0
    esc_at_call: int | None = None
    refusing: bool = False
    refused_member: str = ""
    # What it then looks at.
    calls: list = field(default_factory=list)
    trips: int = 0
    starts: int = 0
    stops: int = 0
    calculations: int = 0
    help: dict = field(default_factory=dict)
    changed_links: list = field(default_factory=list)
    dirtied: list = field(default_factory=list)
    statuses: list = field(default_factory=list)


class Bag(VBAObject):
    """An object with fixed properties."""

    def __init__(self, **members):
        self.members = {name.lower(): value for name, value in members.items()}

    def vba_get(self, name, args=(), named=None):
        return self.members[name.lower()]

    def vba_set(self, name, value, args=(), named=None, by_ref=False):
        self.members[name.lower()] = value


class Remote(VBAObject):
    """An object in Python, whose calls are counted and can be made to fail."""

    def __init__(self, excel, target):
        self.excel = excel
        self.target = target

    def vba_default_member(self):
        return MemberSpec("", "method")

    def vba_get(self, name, args=(), named=None):
        state = self.excel.state
        if state.deaths:
            state.deaths -= 1
            raise VBARuntimeError(462, "The remote server machine does not exist or is unavailable")
        procedure = args[1] if name == "CallUDF" else args[0]
        if procedure not in ("connect", "wait", "progress"):
            state.calls.append(procedure)
            state.trips += 2 if name else 1
        result = self.target.vba_get(name, args)
        if procedure == "calculate" and state.calls.count(procedure) == state.esc_at_call:
            state.esc_at_call = None
            self.excel.press_esc()
        return Remote(self.excel, result) if hasattr(result, "vba_get") else result


def add_member(owner, name, getter, setter=None, parameters=()):
    kind = "method" if parameters else "property"
    owner._vba_members[name.lower()] = MemberSpec(name, kind, getter, setter, parameters=parameters)


def loader_for_this_system():
    if sys.platform == "win32":
        from support.real_com import Loader
    else:
        from support.fake_com import Loader
    return Loader()


class Excel:
    def __init__(self):
        self.state = State()
        self.loader = loader_for_this_system()
        self.app = ExcelApplication()
        self.application = self.app.application
        self.interpreter = self.app.interpreter
        self.cancel_key = ESC_INTERRUPTS
        self.protected_views = 0
        self.is_calculating = False
        self.calling_cell = None
        self.objects = []
        # Time stands still, so that a busy machine does not look like a pause between calculations.
        self.app.freeze_clock(dt.datetime(2026, 1, 1, 12))
        self._teach_application()
        self._teach_workbooks()
        self._teach_calculation()
        self._track_objects()
        self.app.add_workbook()
        self.load_add_in()
        self._call_method(self.interpreter.create("AddInWorkbook"), "Workbook_Open")

    def load_add_in(self, folder=CHECKOUT / "vba"):
        self.app.add_module(LOADER, name="XlwingsLoader", kind="class")
        self.app.add_module(WINDOWS, name="Windows32")
        for path in sorted([*folder.glob("*.bas"), *folder.glob("*.cls")]):
            source = re.sub(_BEYOND_THE_INTERPRETER, "", path.read_text(encoding="ascii"))
            source = source.replace("As LongPtr", "As Long")
            name = "AddInWorkbook" if path.stem == "ThisWorkbook" else path.stem
            self.app.add_module(source, name=name, kind="class" if path.suffix == ".cls" else "standard")
            if name == "XlmortFunctions":
                for function in re.findall(r"(?m)^Public Function (\w+)", source):
                    engine.function(function, engine.R, minimum=0, maximum=30)(self._as_formula(function))
        self.interpreter.initialise()

    def range(self, address):
        return self.application.vba_get("Range", [address])

    def press_button(self, tag):
        self.interpreter.run("XlmortButtonPressed", [Bag(Tag=tag)])

    def press_esc(self):
        if self.cancel_key == ESC_TRAPPED:
            raise VBARuntimeError(18, "User interrupt occurred")
        if self.cancel_key == ESC_INTERRUPTS:
            self.end_vba()
            raise _runtime._EndSignal

    def end_vba(self):
        self.objects.clear()
        for module in self.interpreter.modules.values():
            module._initialised = False

    def fire(self, event, *arguments):
        if self.application.enable_events:
            for each in list(self.objects):
                if "excelevents" in each.variables and each.variables["excelevents"].get() is not vba.NOTHING:
                    self._call_method(each, f"excelEvents_{event}", *arguments)

    def calculate(self):
        self.state.calculations += 1
        self.is_calculating = True
        try:
            for book in self.app.workbooks():
                book.calculator.calculate_all()
        finally:
            self.is_calculating = False
        self.fire("AfterCalculate")

    def open(self, path, from_protected_view=False):
        book = _model.Workbooks.Open(self.application.workbooks_, path)
        self.state.toolbar_disabled = True
        self.protected_views = int(from_protected_view)
        self.state.refusing, refusing = from_protected_view or self.state.refusing, self.state.refusing
        self.fire("WorkbookOpen", book)
        self.protected_views = 0
        self.state.refusing = refusing
        self.fire("WorkbookActivate", book)
        self.state.toolbar_disabled = False
        return book

    def _call_method(self, instance, name, *arguments):
        if procedure := instance.module.procedure(name):
            self.interpreter.call(procedure, instance.module, list(arguments), {}, me=instance)

    def _track_objects(self):
        create = self.interpreter.create

        def tracked(name):
            made = create(name)
            if isinstance(made, _runtime.UserClassInstance):
                self.objects.append(made)
            return made

        self.interpreter.create = tracked

    def _require_ready(self, member):
        if self.state.refusing or self.state.refused_member == member:
            raise VBARuntimeError(1004, f"Method '{member}' failed")

    def _teach_application(self):
        state = self.state

        def start(_):
            state.starts += 1
            if not state.can_start:
                raise VBARuntimeError(1000, r"Access is denied. Command: C:\Users\Me\env\pythonw.exe")
            return Remote(self, self.loader.start())

        def stop(_):
            state.stops += 1
            self.loader.stop()

        def register(_, macro, description, category, helps):
            self._require_ready("MacroOptions")
            state.help[macro.rpartition("!")[2]] = [
                description,
                category,
                to_com(helps) if helps is not vba.MISSING else [],
            ]

        def caller(_):
            return self.calling_cell or (
                self.range(state.caller) if state.caller else vba.VBAErrorValue(2023)
            )

        def show_status(application, text):
            application.status_bar = text
            state.statuses.append(text)

        def toolbar(_, name):
            return Bag(Controls=Bag(Enabled=not state.toolbar_disabled))

        add_in = Bag(Name="xlmort.xlam", FullName=ADD_IN)
        application = _model.Application
        add_member(application, "StartPython", start)
        add_member(application, "StopPython", stop)
        add_member(application, "DialogTitle", lambda _: state.dialog)
        add_member(application, "DialogOwner", lambda _: vba.VBAInt(state.dialog_owner, "Long"))
        add_member(application, "Caller", caller)
        add_member(application, "ThisWorkbook", lambda _: add_in)
        add_member(application, "StatusBar", lambda application: application.status_bar, show_status)
        add_member(application, "CommandBars", toolbar, parameters=("Index",))
        add_member(application, "OperatingSystem", lambda _: "Windows (64-bit) NT 10.00")
        add_member(application, "International", lambda _, index: ".", parameters=("Index",))
        add_member(application, "ProtectedViewWindows", lambda _: Bag(Count=float(self.protected_views)))
        add_member(
            application,
            "MacroOptions",
            register,
            parameters=("Macro", "Description", "Category", "ArgumentDescriptions"),
        )
        add_member(
            application,
            "EnableCancelKey",
            lambda _: vba.VBAInt(self.cancel_key, "Long"),
            lambda _, value: setattr(self, "cancel_key", int(value)),
        )
        environment = {"USERPROFILE": r"C:\Users\Me", "USERNAME": "Me Myself"}
        self.interpreter._intrinsics["environ"] = lambda _, args, named: environment[args[0]]

    def _teach_workbooks(self):
        state = self.state

        def change_link(_, old, new, kind):
            self._require_ready("ChangeLink")
            state.changed_links.append(old)

        def add(books, template):
            book = (
                _model.Workbooks.Add(books)
                if template is vba.MISSING
                else _model.Workbooks.Open(books, template)
            )
            if template is not vba.MISSING:
                book.path = ""
                book.name = f"{Path(template).stem}1"
            self.fire("WorkbookActivate", book)
            return book

        book = _model.Workbook
        add_member(book, "Date1904", lambda _: state.date_1904)
        add_member(book, "Path", lambda book: book.path if state.folder is None else state.folder)
        add_member(book, "IsAddin", lambda _: False)
        add_member(
            book, "LinkSources", lambda _, kind: to_variant(state.links or None, 1), parameters=("Type",)
        )
        add_member(book, "ChangeLink", change_link, parameters=("Name", "NewName", "Type"))
        add_member(_model.Workbooks, "Add", add, parameters=("Template",))
        add_member(
            _model.Workbooks,
            "Open",
            lambda _, path, links: self.open(path),
            parameters=("Filename", "UpdateLinks"),
        )

    def _teach_calculation(self):
        state = self.state
        application = self.application

        def calculate_if_automatic():
            if application.calculation == AUTOMATIC:
                self.calculate()

        def set_mode(_, mode):
            self._require_ready("Calculation")
            application.calculation = int(mode)
            calculate_if_automatic()

        def mark(sheet):
            for (row, column), cell in list(sheet.cells_.items()):
                if cell.formula:
                    cell.stale = True
                    sheet.book.calculator.wrote(sheet.name, row, column)

        def enable_calculation(sheet, is_enabled):
            self._require_ready("EnableCalculation")
            if is_enabled:
                state.dirtied.append(sheet.name)
                mark(sheet)
                calculate_if_automatic()

        def calculate_fully(_):
            for book in self.app.workbooks():
                for sheet in book.sheets_:
                    mark(sheet)
            self.calculate()

        write_formula = _model.Range._formula_written

        def enter_formula(target, value, **settings):
            self._require_ready("Formula")
            write_formula(target, value, **settings)

        def after_edit(target, **_):
            if application.calculation == MANUAL and target.single:
                target.Calculate()
            calculate_if_automatic()

        def values_so_far(target):
            values = _model.Range.Value2(target)
            for cell in (self.range(address).first for address in state.uncalculated):
                if target.first.contains(cell.top, cell.left):
                    if target.single:
                        return vba.EMPTY
                    values.set(
                        [cell.top - target.first.top + 1, cell.left - target.first.left + 1], vba.EMPTY
                    )
            return values

        add_member(
            _model.Application, "Calculation", lambda _: vba.VBAInt(application.calculation, "Long"), set_mode
        )
        add_member(_model.Application, "Calculate", lambda _: self.calculate())
        add_member(_model.Application, "CalculateFull", calculate_fully)
        add_member(_model.Worksheet, "EnableCalculation", lambda _: True, enable_calculation)
        add_member(_model.Range, "Value2", values_so_far, _model.Range._set_value2)
        _model.Range._formula_written = enter_formula
        _events.after_edit = after_edit
        settle = _calc.Calculator._settle
        _calc.Calculator._settle = lambda own, sheet: None if own._depth else settle(own, sheet)
        _calc.Calculator.automatic = property(lambda _: self.is_calculating)

    def _as_formula(self, name):
        """Lets the formula engine call one of the add-in's functions."""

        def call(context, *arguments):
            given = [_for_vba(context, each) for each in arguments]
            self.calling_cell = _cells(context, context.sheet, context.row, context.column)
            try:
                result = self.interpreter.run(name, given)
            finally:
                self.calling_cell = None
            if not isinstance(result, vba.VBAArray):
                return _engine_book.scalar(result)
            height = 1 if result.dimensions == 1 else result.bounds[0][1] - result.bounds[0][0] + 1
            return engine_values.Array(
                [list(map(_engine_book.scalar, result.items[row::height])) for row in range(height)]
            )

        return call


def _cells(context, sheet, row, column):
    return context.book.calculator._worksheet(sheet).vba_get("Cells", [row, column])


def _for_vba(context, value):
    if isinstance(value, engine_values.Reference):
        area = value.area
        list(context.book.cells(area))  # this calculates them
        return _cells(context, area.sheet, area.top, area.left).vba_get("Resize", [area.height, area.width])
    if isinstance(value, engine_values.Array):
        rows = [[_for_vba(context, each) for each in row] for row in value.rows]
        return to_variant(rows if len(rows) > 1 else rows[0], base=1)
    if isinstance(value, engine_values.CellError):
        return vba.VBAErrorValue(_engine_book.ERROR_NUMBERS[value.code])
    return vba.MISSING if isinstance(value, engine_values.Empty) else value
