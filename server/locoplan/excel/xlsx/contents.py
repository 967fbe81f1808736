"""What a workbook holds, as facts that stay the same when a spreadsheet merely saves it again.

Left out are the notes, which a run carries over, and the view: selection, zoom, panes and row heights.
Where two programs spell one thing differently the facts differ, which costs a spare copy and no work.
"""

import hashlib
import re
from collections.abc import Iterator
from itertools import groupby

from openpyxl.formula.tokenizer import TokenizerError
from openpyxl.formula.translate import Translator, TranslatorError

from locoplan.excel.xlsx.formats import Format, Formats
from locoplan.excel.xlsx.markup import Element, decode, is_true, name_of, relationship_id
from locoplan.excel.xlsx.package import Package
from locoplan.excel.xlsx.workbook import Tab, Workbook
from locoplan.report.notes import note_places
from locoplan.sheets.grid import Cell, Grid, address
from locoplan.sheets.mark import kind_of, tab_of

Fact = tuple[object, ...]

# Parts that are read where they are used, or that a spreadsheet adds and drops unasked.
_ACCOUNTED_FOR = frozenset({
    "worksheet", "chartsheet", "styles", "theme", "sharedStrings", "calcChain", "printerSettings",
    "vmlDrawing", "drawing", "person", "chartStyle", "chartColorStyle", "themeOverride",
})  # fmt: skip
_FORMULAS = ("f", "formula", "formula1", "formula2")
_DESCRIPTIONS = ("title", "subject", "keywords", "description", "category")
# LibreOffice ends a rule for a whole column a thousand rows below the table.
_FAR_END = re.compile(r"\d{4,}(?= |$)")
_LARGEST_PART = 32 * 2**20
"""As a tree, a part takes many times its size in memory."""
_USUAL_WIDTHS = (8, 9, 11)
"""What the programs give a column that nobody has sized, in whole characters."""


def contents_digest(workbook: Workbook) -> str:
    """Empty for a workbook too large to read in this way."""
    package = workbook.package
    parts = [*(tab.part for tab in workbook.tabs), *package.related(workbook.part, "sharedStrings").values()]
    if any(len(package.read(part, _LARGEST_PART)) >= _LARGEST_PART for part in parts if part in package):
        return ""
    digest = hashlib.sha256()
    for fact in _facts(workbook):
        digest.update(ascii(fact).encode())
    return digest.hexdigest()


def _facts(workbook: Workbook) -> Iterator[Fact]:
    package, formats = workbook.package, Formats(workbook)
    root = package.look(workbook.part)
    names = [
        (name.get("name", ""), name.get("localSheetId", ""), _formula(name.text))
        for name in root.iterfind("{*}definedNames/*")
        if not name.get("name", "").endswith(("_FilterDatabase", "Print_Titles"))
    ]
    yield tuple(sorted(names))
    yield (any(is_true(lock.get("lockStructure")) for lock in root.iterfind("{*}workbookProtection")),)
    if part := package.first_related("", "core-properties"):
        described = (entry for entry in package.look(part) if name_of(entry) in _DESCRIPTIONS)
        yield tuple(sorted((name_of(entry), entry.text) for entry in described if entry.text))
    yield _attached(package, workbook.part)
    part = package.first_related(workbook.part, "sharedStrings")
    texts = [_text(entry, formats) for entry in package.look(part).iterfind("{*}si")] if part else []
    for tab in workbook.tabs:
        yield tab.name, tab.entry.get("state", "visible")
        if tab.part in package:
            yield from _sheet(package, tab, formats, texts)


def _sheet(package: Package, tab: Tab, formats: Formats, texts: list[tuple[str, str]]) -> Iterator[Fact]:
    root = package.look(tab.part)
    columns = {
        number: column
        for column in root.iterfind("{*}cols/*")
        for number in range(int(column.get("min", "1")) - 1, min(int(column.get("max", "0")), 16_384))
    }
    shading = {number: formats[column.get("style")].shading for number, column in columns.items()}
    cells = list(_cells(root, formats, texts))
    grid = _grid(tab.name, cells)
    written = tab_of(grid.title) == tab.name
    notes = note_places(grid, kind_of(grid.title)) if written else set()
    rows = {int(row.get("r", "0")) - 1: row for row in root.iterfind("{*}sheetData/*")}
    row_shading = {n: formats[row.get("s")].shading for n, row in rows.items() if row.get("s", "0") != "0"}
    for row, column, value, extra, look in cells:
        if extra or (value is not None and (row, column) not in notes):
            yield row, column, None if extra.startswith("=") else value, extra, *look
        elif look.shading != (row_shading.get(row) or shading.get(column, "")):
            yield row, column, look.shading
    yield tuple((n, shade) for n, shade in row_shading.items() if shade)
    yield _runs({n: shade for n, shade in shading.items() if shade})
    if not written:
        # On a result sheet these are ways to read it: a filter, or more room for a note.
        yield tuple(n for n, row in rows.items() if is_true(row.get("hidden")))
        yield _runs({n: size for n, column in columns.items() if (size := _size(column))})
    yield from _laid_over(package, tab.part, root, formats)
    yield _attached(package, tab.part)
    # LibreOffice gives some sheets an empty drawing.
    if (drawing := package.first_related(tab.part, "drawing")) and len(anchors := package.look(drawing)):
        yield tuple(sorted(_shape(anchor, placed=not written) for anchor in anchors))
        yield _attached(package, drawing)


_Read = tuple[int, int, Cell, str, Format]
"""A cell's row, column, value, formula or mixed lettering, and format."""


def _cells(root: Element, formats: Formats, texts: list[tuple[str, str]]) -> Iterator[_Read]:
    shared: dict[str | None, Translator] = {}
    numbers: dict[str, int] = {}
    row = -1
    for line in root.iterfind("{*}sheetData/*"):
        row, column = int(line.get("r", row + 2)) - 1, -1
        for cell in line:
            letters = cell.get("r", "").rstrip("0123456789")
            if letters not in numbers:
                numbers[letters] = sum((ord(c) - 64) * 26**p for p, c in enumerate(reversed(letters))) - 1
            column = numbers[letters] if letters else column + 1
            value: Cell = None
            kind, extra = cell.get("t", "n"), ""
            for part in cell:
                name = name_of(part)
                if name == "f":
                    extra = "=" + _cell_formula(part, address(row, column), shared)
                elif name == "is":
                    value, mixed = _text(part, formats)
                    extra = extra or mixed
                elif name == "v" and part.text and kind == "s":
                    value, mixed = texts[int(part.text)]
                    extra = extra or mixed
                elif name == "v" and part.text:
                    # Spreadsheets keep 15 digits, and round the last in their own ways.
                    value = float(f"{float(part.text):.14g}") if kind == "n" else f"{kind} {part.text}"
            yield row, column, None if value == "" else value, extra, formats[cell.get("s")]


def _grid(name: str, cells: list[_Read]) -> Grid:
    """The values of a result sheet. Any other sheet's are not needed."""
    if not cells or cells[0][:2] != (0, 0) or not kind_of(cells[0][2]):
        return Grid(name)
    rows: list[list[Cell]] = []
    for row, column, value, _, _ in cells:
        if value is not None:
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row] += [*[None] * (column - len(rows[row])), value]
    return Grid(name, rows)


def _text(entry: Element, formats: Formats) -> tuple[str, str]:
    """The words, and their fonts where these change within the cell."""
    if len(entry) == 1 and name_of(entry[0]) == "t":
        return decode(entry[0].text or ""), ""
    words = "".join(part.text or "" for part in (*entry.iterfind("{*}t"), *entry.iterfind("{*}r/{*}t")))
    return decode(words), "".join(map(formats.font, entry.iterfind("{*}r/{*}rPr")))


def _cell_formula(formula: Element, cell: str, shared: dict[str | None, Translator]) -> str:
    if formula.get("t") != "shared":
        return _formula(formula.text)
    try:
        if formula.text:
            shared[formula.get("si")] = Translator(f"={formula.text}", cell)
        return _formula(shared[formula.get("si")].translate_formula(cell)[1:])
    except (KeyError, TokenizerError, TranslatorError):
        return _formula(formula.text)


def _formula(text: str | None) -> str:
    """Outside its strings, a formula's spaces, quotes and letter case are the program's choice."""
    pieces = (text or "").split('"')
    pieces[::2] = [re.sub(r"[\s']|(?<=TRUE)\(\)|(?<=FALSE)\(\)", "", piece.upper()) for piece in pieces[::2]]
    return '"'.join(pieces)


def _size(column: Element) -> str:
    if is_true(column.get("hidden")):
        return "hidden"
    # The cut lies where no whole number of pixels does, so rounding to pixels does not cross it.
    width = int(float(column.get("width", "8")) + 0.07)
    return "" if width in _USUAL_WIDTHS else str(width)


def _runs(by_column: dict[int, str]) -> Fact:
    """Neighbouring columns that are alike, as the first of them and their number."""
    groups = groupby(enumerate(sorted(by_column)), lambda pair: (pair[1] - pair[0], by_column[pair[1]]))
    return tuple((value, (run := list(pairs))[0][1], len(run)) for (_, value), pairs in groups)


def _laid_over(package: Package, part: str, root: Element, formats: Formats) -> Iterator[Fact]:
    yield tuple(sorted(merge.get("ref", "") for merge in root.iterfind("{*}mergeCells/*")))
    yield tuple(formats.colour(colour) for colour in root.iterfind("{*}sheetPr/{*}tabColor"))
    yield (any(is_true(lock.get("sheet")) for lock in root.iterfind("{*}sheetProtection")),)
    yield (any(page.get("orientation") == "landscape" for page in root.iterfind("{*}pageSetup")),)
    yield tuple(sorted(mark.get("id", "") for mark in root.iterfind("{*}rowBreaks/*")))
    # Without the codes for fonts, which LibreOffice adds.
    margins = (re.sub(r'&"[^"]*"|&\d+|&K\w{6}', "", e.text or "") for e in root.iterfind("{*}headerFooter/*"))
    yield tuple(filter(None, margins))
    targets = package.outside(part)
    links = root.iterfind("{*}hyperlinks/*")
    yield tuple(
        sorted(
            (
                link.get("ref", ""),
                _formula(link.get("location")),
                targets.get(relationship_id(link) or "", ""),
            )
            for link in links
        )
    )
    rules = []
    for section in root:
        if name_of(section) in ("conditionalFormatting", "dataValidations", "extLst"):
            for rule in section.iter("{*}cfRule", "{*}dataValidation", "{*}sparkline"):
                cells = sorted(_FAR_END.sub("", rule.get("sqref") or section.get("sqref", "")).split())
                formulas = [_formula(e.text) for e in rule.iter() if name_of(e) in _FORMULAS]
                said = [rule.get(name, "") for name in ("prompt", "error")]
                # LibreOffice fills a rule's unused formula with 0.
                used = [formula for formula in formulas if formula not in ("", "0")]
                rules.append((name_of(rule), rule.get("type", "none"), cells, used, said))
    yield tuple(sorted(rules))


def _shape(anchor: Element, *, placed: bool) -> str:
    kinds = [name_of(e) for e in anchor.iter("{*}pic", "{*}sp", "{*}cxnSp", "{*}graphicFrame")]
    corner = [e.text for e in anchor.iterfind("{*}from/*") if placed and name_of(e) in ("col", "row")]
    return repr((kinds, corner, "".join(words.text or "" for words in anchor.iter("{*}t"))))


def _attached(package: Package, source: str) -> Fact:
    """Comments, tables, charts, pictures, macros and whatever else a part points at."""
    found = (
        (kind, _part(package, kind, target))
        for kind in package.kinds(source) - _ACCOUNTED_FOR
        for target in package.related(source, kind).values()
        if target in package
    )
    return tuple(sorted(set(found)))


def _part(package: Package, kind: str, name: str) -> str:
    if kind not in ("comments", "threadedComment", "table", "chart"):
        return hashlib.sha256(package.read(name)).hexdigest()
    root = package.look(name)
    if kind == "table":
        return repr((root.get("displayName"), root.get("ref")))
    if kind == "chart":
        types = [name_of(e) for e in root.iterfind(".//{*}plotArea/*") if name_of(e).endswith("Chart")]
        return repr((types, [_formula(e.text) for e in root.iter("{*}f")], _words(root)))
    remarks = root.iter("{*}comment", "{*}threadedComment")
    return repr(sorted((remark.get("ref", ""), _words(remark)) for remark in remarks))


def _words(element: Element) -> str:
    return "".join(part.text or "" for part in element.iter("{*}t", "{*}text"))
