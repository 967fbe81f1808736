"""Members that Excel has and the interpreter lacks. Each name is checked against Excel's type library."""

from pyopenvba.apps.excel._dimensions import _dims
from pyopenvba.apps.excel._model import Application, Range, Sheets, Workbook, Workbooks, Worksheet
from pyopenvba.apps.excel._shapes import ShapeObject, Shapes
from pyopenvba.apps.excel._tables import ListObject
from pyopenvba.apps.excel._windows import Window
from pyopenvba.interpreter._inventory import member_exists
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, member, method
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAInt, error

CELL_POINTS = 15
MINIMIZED, NORMAL, AUTOMATIC = -4140, -4143, -4105


def _give(owner, name, getter, setter=None, parameters=()):
    assert member_exists(owner.vba_type_name, name, "excel") or hasattr(owner, name), name
    kind = "method" if parameters else "property"
    owner._vba_members[name.lower()] = MemberSpec(name, kind, getter, setter, parameters=parameters)


def kept(holder):
    """What the VBA has set through these members."""
    if isinstance(holder, ShapeObject):
        return kept(holder.sheet).setdefault(holder.shape.shape_id, {})
    return vars(holder).setdefault("kept", {})


def _keep(owner, name, default):
    _give(
        owner, name, lambda self: kept(self).get(name, default), lambda self, v: kept(self).update({name: v})
    )


class PageSetup(VBAObject):
    pass


class HPageBreaks(VBAObject):
    def __init__(self):
        self.rows = []

    @method
    def Add(self, Before):
        self.rows.append(int(Before.vba_get("Row")))


class FormatConditions(VBAObject):
    """Those that a test says the sheet has."""

    def __init__(self, sheet):
        self._sheet = sheet

    @member
    def Count(self):
        return VBAInt(kept(self._sheet).get("conditions", 0), "Long")


class AutoFilter(VBAObject):
    """A table's, which is on where any of its rows is hidden."""

    def __init__(self, table):
        self._rows = table.vba_get("Range").vba_get("EntireRow")

    @member
    def FilterMode(self):
        area = self._rows.first
        return any(map(_dims(self._rows).row_hidden, range(area.top, area.bottom + 1)))

    @method
    def ShowAllData(self):
        self._rows.vba_set("Hidden", False)


class LanguageSettings(VBAObject):
    def __init__(self, language_id):
        self._id = language_id

    @member
    def LanguageID(self, Id):
        return VBAInt(self._id, "Long")


class Chart(VBAObject):
    """A chart sheet: it is among Sheets, not among Worksheets, and has no cells."""

    vba_library = "excel"

    def __init__(self, name):
        self.name = name

    @member
    def Name(self):
        return self.name

    @member
    def Visible(self):
        return VBAInt(-1, "Long")


class _AllSheets(Sheets):
    """With the chart sheets that a test put at the front."""

    vba_type_name = "Sheets"

    def vba_items(self):
        return [*kept(self.book).get("charts", ()), *self.book.sheets_]


def _all_sheets(book, index):
    return _AllSheets(book) if index is MISSING else _AllSheets(book).Item(index)


def _add_picture(shapes, path, link, save, *box):
    # A rectangle holds the picture's place, as the interpreter cannot save a new picture.
    shape = shapes.AddShape(1, *box)
    kept(shape).update(Type=VBAInt(13, "Long"), png=shapes.sheet.book.application.pc.files[path])
    return shape


def _add_workbook(books, template):
    if template is MISSING:
        return Workbooks.Add(books)
    path = books.application.folder / template.replace("\\", "/").rpartition("/")[2]
    path.write_bytes(books.application.pc.files[template])
    return books.Open(str(path))


_HIDDEN_COLUMN = Range.Hidden


def _is_hidden(row):
    if row.first.top == 1 and row.first.bottom == 1_048_576:
        return _HIDDEN_COLUMN(row)
    return _dims(row).row_hidden(row.first.top)


def _autofit(area):
    """Rows go back to their own height. Fitting to text needs fonts."""
    area.vba_set("UseStandardHeight", True)
    return EMPTY


def _clear_formats(area):
    kept(area.sheet).pop("conditions", None)
    return Range.ClearFormats(area)


def _unlist(table):
    """Unlike Excel, this leaves formulas that name the table as they are."""
    table.sheet.tables.remove(table.table)
    table.sheet.touched()
    return EMPTY


def _freeze(window, value, freeze=Window._vba_members["freezepanes"].setter):
    if value and window.book.view.state == MINIMIZED:
        raise error(1004, "Unable to set the FreezePanes property of the Window class")
    freeze(window, value)


def _calculate(application):
    """F9 works out volatile formulas too, which the interpreter does only in automatic mode."""
    mode, application.calculation = application.calculation, AUTOMATIC
    for book in application.workbooks_.books:
        book.calculator.recalculated()
    application.calculation = mode
    return Application.Calculate(application)


def _unless_editing(act):
    """Excel refuses changes while a test says that a cell is being edited."""

    def guarded(holder, *args):
        book = holder if isinstance(holder, Workbook) else None
        if kept(book.application if book else holder).get("editing"):
            raise error(1004, "Application-defined or object-defined error")
        return act(holder, *args)

    return guarded


_give(Application, "Calculate", _calculate)
_give(Application, "Interactive", lambda self: True, _unless_editing(lambda self, value: None))
_give(Workbook, "Activate", _unless_editing(Workbook.Activate))
_keep(Application, "EnableCancelKey", VBAInt(1, "Long"))
_give(Application, "LanguageSettings", lambda self: LanguageSettings(self.language_id))
_keep(Workbook, "Date1904", False)
_give(Workbook, "Sheets", _all_sheets, parameters=("Index",))
_give(Worksheet, "Index", lambda self: VBAInt(_AllSheets(self.book).vba_items().index(self) + 1, "Long"))
_give(Workbooks, "Add", _add_workbook, parameters=("Template",))
_keep(Worksheet, "DisplayPageBreaks", False)
_give(Worksheet, "PageSetup", lambda self: kept(self).setdefault("PageSetup", PageSetup()))
_give(Worksheet, "HPageBreaks", lambda self: kept(self).setdefault("HPageBreaks", HPageBreaks()))
_give(Worksheet, "ResetAllPageBreaks", lambda self: kept(self).pop("HPageBreaks", EMPTY))
_give(ListObject, "Unlist", _unlist)
_give(ListObject, "AutoFilter", AutoFilter)
_give(Range, "FormatConditions", lambda self: FormatConditions(self.sheet))
_give(Range, "ClearFormats", _clear_formats)
_give(Window, "FreezePanes", Window.FreezePanes, _freeze)
_give(
    Window,
    "WindowState",
    lambda self: VBAInt(self.book.view.state or NORMAL, "Long"),
    Window._vba_members["windowstate"].setter,
)
_give(Range, "AutoFit", _autofit)
# So does measuring down to a cell. With cells of one size, a picture's place gives its cell back.
_give(Range, "Top", lambda self: float(CELL_POINTS * (self.first.top - 1)))
_give(Range, "Hidden", _is_hidden, Range._vba_members["hidden"].setter)
_give(Range, "Left", lambda self: float(CELL_POINTS * (self.first.left - 1)))
for _name in ("PrintArea", "PrintTitleRows", "LeftFooter", "CenterFooter", "RightFooter"):
    _keep(PageSetup, _name, "")
for _name, _default in {"Orientation": 1, "Zoom": 100, "FitToPagesWide": 1, "FitToPagesTall": 1}.items():
    _keep(PageSetup, _name, VBAInt(_default, "Long"))
_BOX = ("Left", "Top", "Width", "Height")
_give(Shapes, "AddPicture", _add_picture, parameters=("Filename", "LinkToFile", "SaveWithDocument", *_BOX))
_give(ShapeObject, "Type", lambda self: kept(self).get("Type") or ShapeObject.Type(self))
_keep(ShapeObject, "AlternativeText", "")
_keep(ShapeObject, "Placement", VBAInt(1, "Long"))
