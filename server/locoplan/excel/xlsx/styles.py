"""Looks as entries of the style sheet. Entries are only ever added, and only when no equal one is there."""

from collections.abc import Hashable
from copy import deepcopy

from locoplan.excel.xlsx.markup import Element, add, child, find, name_of, parse, remove
from locoplan.excel.xlsx.workbook import SPREADSHEET, Workbook
from locoplan.sheets.sheet import LINE_COLOUR, Look

ORDER = (
    *("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs"),
    *("tableStyles", "colors", "extLst"),
)
_FONT_ORDER = (
    *("b", "i", "strike", "condense", "extend", "outline", "shadow", "u", "vertAlign", "sz", "color"),
    *("name", "family", "charset", "scheme"),
)
_BORDER_ORDER = ("start", "end", "left", "right", "top", "bottom", "diagonal", "vertical", "horizontal")
_FORMAT_ORDER = ("alignment", "protection", "extLst")
_BUILT_IN = {"General": 0, "0": 1, "0.00": 2, "#,##0": 3, "#,##0.00": 4, "0%": 9, "0.00%": 10, "@": 49}
_FIRST_CUSTOM = 164
# What Excel expects at the start of each list. The first two fills are reserved.
_LEAST = """<styleSheet xmlns="{}"><fonts><font><sz val="11"/><name val="Calibri"/><family val="2"/></font>
</fonts><fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>
</fills><borders><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/></cellXfs>
<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>"""


class Styles:
    def __init__(self, workbook: Workbook) -> None:
        package = workbook.package
        least = _LEAST.format(workbook.dialect.main).replace("\n", "")
        part = package.first_related(workbook.part, "styles")
        if part is None:
            part = package.create("xl/styles.xml", f"{SPREADSHEET}.styles+xml", parse(least))
            workbook.relate(workbook.part, "styles", part)
        self._root = package.edit(part)
        self._lists: dict[str, _Entries] = {}
        for needed in parse(least):
            entries = child(self._root, name_of(needed), ORDER)
            entries.extend(list(needed)[len(entries) :])
            self._lists[name_of(needed)] = _Entries(entries)
        self._known: dict[tuple[Look, int, bool], int] = {}

    def index(self, look: Look, over: int = 0, *, quoted: bool = False) -> int:
        """The cell format that is `look` laid over another. `quoted` text stays text when it is edited."""
        key = (look, over, quoted)
        if key not in self._known:
            self._known[key] = self._build(look, over, quoted)
        return self._known[key]

    def _build(self, look: Look, over: int, quoted: bool) -> int:
        cell = self._lists["cellXfs"].copy(over)

        def use(what: str, attribute: str, number: int) -> None:
            cell.set(attribute, str(number))
            cell.set(f"apply{what}", "1")

        if (look.bold, look.italic, look.size, look.colour) != (None,) * 4:
            use("Font", "fontId", self._font(look, int(cell.get("fontId", "0"))))
        if look.fill is not None:
            use("Fill", "fillId", self._fill(look.fill))
        if (look.rule_above, look.lined) != (None, None):
            use("Border", "borderId", self._border(look, int(cell.get("borderId", "0"))))
        if look.number_format is not None:
            use("NumberFormat", "numFmtId", self._number_format(look.number_format))
        if look.align is not None or look.wrap is not None:
            cell.set("applyAlignment", "1")
            alignment = child(cell, "alignment", _FORMAT_ORDER)
            if look.align is not None:
                alignment.set("horizontal", look.align)
            if look.wrap is not None:
                alignment.attrib.update({"vertical": "top", "wrapText": str(int(look.wrap))})
        if quoted:
            cell.set("quotePrefix", "1")
        return self._lists["cellXfs"].index(cell)

    def _font(self, look: Look, over: int) -> int:
        font = self._lists["fonts"].copy(over)
        for name, wanted in (("b", look.bold), ("i", look.italic)):
            if wanted is not None:
                remove(font, name)
            if wanted:
                child(font, name, _FONT_ORDER)
        if look.size is not None:
            child(font, "sz", _FONT_ORDER).set("val", str(look.size))
        if look.colour is not None:
            remove(font, "color")
            child(font, "color", _FONT_ORDER).set("rgb", f"FF{look.colour.upper()}")
        put_in_order(font)
        return self._lists["fonts"].index(font)

    def _fill(self, colour: str) -> int:
        fill = self._lists["fills"].copy(0)
        fill.clear()
        pattern = add(fill, "patternFill", patternType="solid")
        add(pattern, "fgColor", rgb=f"FF{colour.upper()}")
        add(pattern, "bgColor", indexed=64)
        return self._lists["fills"].index(fill)

    def _border(self, look: Look, over: int) -> int:
        border = self._lists["borders"].copy(over)
        top = child(border, "top", _BORDER_ORDER)
        top.clear()
        if look.rule_above or look.lined:
            top.set("style", "thin")
            add(top, "color", **({"auto": "1"} if look.rule_above else {"rgb": f"FF{LINE_COLOUR}"}))
        return self._lists["borders"].index(border)

    def _number_format(self, code: str) -> int:
        if code in _BUILT_IN:
            return _BUILT_IN[code]
        formats = child(self._root, "numFmts", ORDER)
        for entry in formats:
            if entry.get("formatCode", "").replace("\\", "") == code.replace("\\", ""):
                return int(entry.get("numFmtId", "0"))
        # Conditional formats draw their numbers from the same series.
        taken = [int(entry.get("numFmtId", "0")) for entry in self._root.iter("{*}numFmt")]
        number = max([_FIRST_CUSTOM - 1, *taken]) + 1
        add(formats, "numFmt", numFmtId=number, formatCode=code)
        formats.set("count", str(len(formats)))
        return number


def put_in_order(font: Element) -> None:
    """Excel takes a font's properties in any order, but strict validators do not."""
    font[:] = sorted(font, key=lambda part: (*_FONT_ORDER, name_of(part)).index(name_of(part)))


class _Entries:
    """One of the style sheet's lists."""

    def __init__(self, parent: Element) -> None:
        self._parent = parent
        self._entries = list(parent)
        self._positions: dict[Hashable, int] = {}
        for position, entry in enumerate(self._entries):
            self._positions.setdefault(_meaning(entry), position)
        parent.set("count", str(len(self._entries)))

    def copy(self, position: int) -> Element:
        entry = self._entries[position if position < len(self._entries) else 0]
        if name_of(entry) == "AlternateContent" and (fallback := find(entry, "Fallback")) is not None:
            entry = fallback[0]
        return deepcopy(entry)

    def index(self, entry: Element) -> int:
        position = self._positions.setdefault(_meaning(entry), len(self._entries))
        if position == len(self._entries):
            self._entries.append(entry)
            self._parent.append(entry)
            self._parent.set("count", str(len(self._entries)))
        return position


def _meaning(entry: Element) -> Hashable:
    return name_of(entry), frozenset(entry.attrib.items()), frozenset(map(_meaning, entry))
