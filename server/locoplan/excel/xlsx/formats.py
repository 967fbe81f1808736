"""A workbook's cell formats, in a form that is the same whichever spreadsheet saved them."""

import re
from typing import NamedTuple

from openpyxl.styles.colors import COLOR_INDEX
from openpyxl.styles.numbers import BUILTIN_FORMATS

from locoplan.excel.xlsx.markup import Element, find, is_true, name_of
from locoplan.excel.xlsx.workbook import Workbook

# A theme lists each dark colour before the light one, and a format counts the other way round.
_THEME_ORDER = ("lt1", "dk1", "lt2", "dk2", *(f"accent{n}" for n in range(1, 7)), "hlink", "folHlink")
_SIDES = ("left", "right", "top", "bottom", "diagonal")
_BLACK = "000000"
_USUAL_FACES = {"Calibri", "Cambria"}
"""What the programs put in a font that names no face."""


class Format(NamedTuple):
    shading: str = ""
    """Fill and borders, which show on an empty cell too."""
    lettering: str = ""
    number: str = ""


class Formats:
    def __init__(self, workbook: Workbook) -> None:
        package = workbook.package
        self._theme: dict[str, str] = {}
        if part := package.first_related(workbook.part, "theme"):
            for colour in package.look(part).iterfind(".//{*}clrScheme/*/*"):
                parent = colour.getparent()
                assert parent is not None
                self._theme[name_of(parent)] = colour.get("lastClr") or colour.get("val", "")
        self._formats: list[Format] = []
        if part := package.first_related(workbook.part, "styles"):
            root = package.look(part)
            fonts = [self.font(font) for font in root.iterfind("{*}fonts/*")]
            fills = [self._fill(fill) for fill in root.iterfind("{*}fills/*")]
            borders = [self._border(border) for border in root.iterfind("{*}borders/*")]
            codes = {str(number): code for number, code in BUILTIN_FORMATS.items()}
            codes |= {e.get("numFmtId", ""): e.get("formatCode", "") for e in root.iterfind("{*}numFmts/*")}
            for entry in root.iterfind("{*}cellXfs/*"):
                number = entry.get("numFmtId", "0")
                self._formats.append(
                    Format(
                        _pick(fills, entry.get("fillId")) + _pick(borders, entry.get("borderId")),
                        _pick(fonts, entry.get("fontId")) + _placing(entry),
                        re.sub(r'[\\"]', "", codes.get(number, number)).lower(),
                    )
                )

    def __getitem__(self, index: str | None) -> Format:
        position = int(index or 0)
        return self._formats[position] if position < len(self._formats) else Format()

    def font(self, font: Element) -> str:
        marks = [
            name
            for name in ("b", "i", "u", "strike", "vertAlign")
            if (mark := find(font, name)) is not None
            and mark.get("val") not in ("0", "false", "none", "baseline")
        ]
        face = {e.get("val", "") for e in font if name_of(e) in ("name", "rFont")} - _USUAL_FACES
        size = find(font, "sz")
        points = 11.0 if size is None else float(size.get("val", "0"))
        return repr((marks, face, points, self.colour(find(font, "color"))))

    def colour(self, colour: Element | None) -> str:
        if colour is None:
            return _BLACK
        code = colour.get("rgb", _BLACK)
        if (theme := colour.get("theme")) is not None:
            code = self._theme.get(_THEME_ORDER[int(theme)], theme)
        elif (index := int(colour.get("indexed", len(COLOR_INDEX)))) < len(COLOR_INDEX):
            code = COLOR_INDEX[index]
        tint = round(float(colour.get("tint", "0")), 2)
        return code[-6:].upper() + (f"{tint:+}" if tint else "")

    def _fill(self, fill: Element) -> str:
        pattern = find(fill, "patternFill")
        if pattern is None:
            return "".join(map(self.colour, fill.iter("{*}color")))
        kind = pattern.get("patternType", "none")
        return "" if kind == "none" else kind + self.colour(find(pattern, "fgColor"))

    def _border(self, border: Element) -> str:
        return "".join(
            f"{name}{side.get('style')}{self.colour(find(side, 'color'))}"
            for name in _SIDES
            if (side := find(border, name)) is not None and side.get("style", "none") != "none"
        )


def _pick(entries: list[str], index: str | None) -> str:
    position = int(index or 0)
    return entries[position] if position < len(entries) else ""


def _placing(entry: Element) -> str:
    alignment, protection = find(entry, "alignment"), find(entry, "protection")
    given = {} if alignment is None else {str(name): str(value) for name, value in alignment.items()}
    usual = {"horizontal": "general", "vertical": "bottom", "indent": "0", "textRotation": "0"}
    locked = protection is None or is_true(protection.get("locked", "1"))
    return repr(([given.get(name, usual[name]) for name in usual], is_true(given.get("wrapText")), locked))
