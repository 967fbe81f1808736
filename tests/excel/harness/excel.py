"""An Excel with a VBA project loaded: the built add-in, or xlwings' own client."""

import io
import re
import tempfile
from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.apps.excel._io import save_workbook
from pyopenvba.interpreter._objects import VBAObject, member
from pyopenvba.interpreter._parse import parse_module
from pyopenvba.interpreter._preprocess import strip_directives
from pyopenvba.interpreter._runtime import ModuleRuntime
from pyopenvba.interpreter._values import EMPTY, VBAErrorValue, to_text
from pyopenvba.vba import VBAModuleKind

from tests.excel.harness import gaps
from tests.excel.harness.pc import Pc
from tests.excel.harness.rewrites import rewritten

XLWINGS = Path(str(distribution("xlwings").locate_file("xlwings")))
PLATFORMS = {
    "win64": {},
    "win32": {"Win64": False},
    "mac": {"Mac": True, "Win32": False, "Win64": False},
}
_REPLACED_BY_THE_HOST = ("ThisWorkbook", "Sheet1", "Dictionary", "IWebAuthenticator")
_RELATIONSHIPS = b'xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships" '
_XLWINGS_CONFIG = """
Public Const XLWINGS_VERSION As String = "0"
Function GetConfig(key As String, Optional fallback As String = "") As Variant
    GetConfig = fallback
End Function
"""


@cache
def unpacked(addin):
    """A built file's modules as (name, kind, source), and its ribbon."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "locoplan.xlam")
        path.write_bytes(addin)
        with ExcelFile(path) as built, ZipFile(path) as parts:
            modules = [
                (module.name, "standard" if module.kind is VBAModuleKind.standard else "class", module.source)
                for module in built.vba_project().modules
            ]
            return modules, ElementTree.fromstring(parts.read("customUI/customUI.xml"))


@cache
def _parsed(name, kind, source, platform):
    source = strip_directives(rewritten(name, source), constants=PLATFORMS[platform])
    module = parse_module(source, name=name, kind=kind)
    module.name = name
    return module


class IRibbonControl(VBAObject):
    def __init__(self, tag):
        self._tag = tag

    @member
    def Tag(self):
        return self._tag


class Excel:
    def __init__(self, folder, modules, platform="win64", language="en"):
        self.app = ExcelApplication()
        self.pc = Pc(mac=platform == "mac")
        self.folder = folder
        self.while_waiting = lambda: None
        """What the user does during DoEvents."""
        self.statuses = []
        vars(self.app.application).update(
            pc=self.pc, folder=folder, language_id={"en": 1033, "pt": 1046}[language]
        )

        interpreter = self.app.interpreter
        global_object = interpreter.host.global_object
        interpreter.host.global_object = lambda name: self.pc if name == "pc" else global_object(name)
        interpreter.host.create = self.pc.create
        functions = {**self.pc.functions(), "doevents": self._do_events}
        if language == "pt":
            functions["cstr"] = _portuguese_text
        interpreter._intrinsics = interpreter._intrinsics | {
            name: lambda _, args, named, call=call: EMPTY if (value := call(*args)) is None else value
            for name, call in functions.items()
        }
        for name, kind, source in modules:
            if name not in _REPLACED_BY_THE_HOST:
                parsed = _parsed(name, kind, source, platform)
                interpreter.modules[name.lower()] = ModuleRuntime(parsed, interpreter)

    def _do_events(self):
        self.statuses.append(self.app.evaluate("Application.StatusBar"))
        self.while_waiting()

    def open(self, data, name="book.xlsx"):
        with ZipFile(io.BytesIO(data)) as given, ZipFile(self.folder / name, "w") as copy:
            listing = given.read("xl/workbook.xml")
            for part in given.namelist():
                # The interpreter saves on the assumption that each root declares this prefix.
                root = rb"<work(?:book|sheet) (?![^>]*xmlns:r=)"
                copy.writestr(part, re.sub(root, rb"\g<0>" + _RELATIONSHIPS, given.read(part), count=1))
        book = self.app.open_workbook(self.folder / name)
        # The interpreter shows every tab of a file.
        for place, entry in enumerate(re.findall(rb"<sheet [^>]*>", listing), 1):
            if b'state="hidden"' in entry:
                self.do(f"Sheets({place}).Visible = xlSheetHidden")
        return book

    def saved(self, book=None):
        save_workbook(book or self.app.workbook, self.folder / "saved.xlsx")
        return (self.folder / "saved.xlsx").read_bytes()

    def do(self, *statements):
        """Acts as the user, in VBA."""
        name = f"User{len(self.app.interpreter.modules)}"
        self.app.add_module("\n".join(["Sub Act()", *statements, "End Sub"]), name=name)
        self.app.run(f"{name}.Act")

    def value(self, expression):
        return self.app.evaluate(expression)

    def said(self, macro, *args, answers=()):
        """Runs a macro, and gives the text of each message box that it showed."""
        before = len(self.app.dialogs)
        self.app.answer_dialogs(*answers)
        self.app.run(macro, *args)
        shown = self.app.dialogs[before:]
        return [text.replace("\r\n", "\n") for kind, text, _, _ in shown if kind == "MsgBox"]

    @property
    def tabs(self):
        return [sheet.name for sheet in self.app.workbook.sheets_]

    @property
    def settings(self):
        """What a macro must put back."""
        names = (
            "ScreenUpdating",
            "Calculation",
            "StatusBar",
            "EnableEvents",
            "DisplayAlerts",
            "EnableCancelKey",
        )
        return {name: self.value(f"Application.{name}") for name in names}

    @property
    def place(self):
        return self.value("ActiveSheet.Name"), self.value("ActiveCell.Address(False, False)")

    def pictures(self, tab):
        """Each shape's name, with its cell and its file where the VBA placed it."""
        sheet = self.app.workbook.sheet_named(tab)
        return [
            (
                shape.name,
                round(shape.top / gaps.CELL_POINTS),
                round(shape.left / gaps.CELL_POINTS),
                gaps.kept(sheet).get(shape.shape_id, {}).get("png"),
            )
            for shape in sheet.shapes_
        ]


class AddinExcel(Excel):
    """With the modules and the ribbon taken out of the built file."""

    def __init__(self, folder, addin, platform="win64", language="en"):
        modules, self.ribbon = unpacked(addin)
        super().__init__(folder, modules, platform, language)

    def click(self, tag, *answers):
        (button,) = self.ribbon.iterfind(f".//{{*}}button[@tag='{tag}']")
        return self.said(button.get("onAction"), IRibbonControl(tag), answers=answers)


class XlwingsExcel(Excel):
    """With xlwings' plain client, as its package ships it."""

    def __init__(self, folder):
        modules = [("Config", "standard", _XLWINGS_CONFIG)]
        for name in ("WebHelpers.bas", "WebRequest.cls", "WebResponse.cls", "WebClient.cls", "Remote.bas"):
            source = (XLWINGS / "addin" / name).read_text(encoding="cp1252")
            modules.append((name[:-4], "class" if name.endswith(".cls") else "standard", source))
        super().__init__(folder, modules)

    def run_server(self, url, *options):
        return self.said("RunServerPython", url, *options)


def _portuguese_text(value):
    """CStr in a Portuguese Excel."""
    text = to_text(value) if not isinstance(value, VBAErrorValue) else f"Erro {value.number}"
    return text.replace(".", ",") if isinstance(value, float) else text
