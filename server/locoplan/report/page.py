"""Builds a Sheet from the top down. Every result sheet opens with the same four rows."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from locoplan.analysis.result import Result
from locoplan.report import looks
from locoplan.sheets.grid import Area
from locoplan.sheets.mark import title_for
from locoplan.sheets.sheet import Jump, Look, Picture, Sheet, Styled, Value
from locoplan.texts import Language, Text, say

STAMP_ROW = 3
"""Empty until the sheet goes out of date."""
HEADER_ROW = 4
"""Users' formulas count on this."""

MOST_AREAS = 400
"""For one look. The add-in styles each area through VBA, so past this a mere aid to the eye is left out."""

_SIZE = 11
_LINE = 15
_TALLEST = 409
_PICTURE_ROW = 45
_LONGEST_TEXT = 32_767
_MOST_JUMPS = 500


@dataclass(frozen=True, slots=True)
class Drawing:
    """A picture that has no place yet. Its size is in points."""

    name: str
    description: str
    png: bytes
    width: int
    height: int


class Page:
    def __init__(self, kind: str | None, tab: str, language: Language, widths: Sequence[float]) -> None:
        self.tab = tab
        self.language = language
        self.widths = list(widths)
        self.last_column = len(widths) - 1
        self.rows: list[Sequence[Value]] = [[title_for(kind, language, tab)]] if kind else []
        """With no kind it is an input sheet, which has no mark."""
        self.heights: dict[int, float] = {0: 24}
        self.fitted: dict[int, float] = {}
        self.unwrapped: set[int] = set()
        self.merged: list[Area] = []
        self.page_breaks: list[int] = []
        self._jumps: list[Jump] = []
        self._pictures: list[Picture] = []
        self._styles: dict[Look, list[Area]] = {looks.TITLE: [Area(0, 0, 0, 0)] if kind else []}

    def open(self, byline: str, lead: str, look: Look) -> None:
        self.paragraph(byline, looks.QUIET)
        self.paragraph(lead, look)
        self.add()

    def add(self, *cells: Value, look: Look | None = None) -> int:
        """Append a row, with the look across the page, and give its index."""
        row = len(self.rows)
        self.rows.append(cells)
        if look is not None:
            self.style(look, row)
        return row

    def paragraph(self, text: str, look: Look | None = None, before: Sequence[Value] = ()) -> int:
        """Append a row whose text runs from the cells `before` it to the right edge."""
        left = len(before)
        row = self.add(*before, text[:_LONGEST_TEXT])
        size = look.size if look and look.size else _SIZE
        room = sum(self.widths[left:]) * _SIZE / size
        if (lines := lines_for(text, room)) > 1:
            # Excel fits no row to merged cells, so the height is worked out here.
            self.merged.append(Area(row, left, row, self.last_column))
            self.style(looks.WRAP, row)
            self.heights[row] = min(_TALLEST, lines * (_LINE + size - _SIZE) + 2)
        if look is not None:
            self.style(look, row, left=left, right=left)
        return row

    def wrap(self, top: int, bottom: int) -> None:
        """Let the text in these rows run over several lines. All their cells then align to the top."""
        self.style(looks.WRAP, top, bottom)
        for column, width in enumerate(self.widths):
            cells = (
                [row[column] for row in self.rows[top : bottom + 1]] if column not in self.unwrapped else []
            )
            lines = {cell: lines_for(cell, width) for cell in set(cells) if isinstance(cell, str)}
            if max(lines.values(), default=1) > 1:
                for row, cell in enumerate(cells, top):
                    if isinstance(cell, str) and lines[cell] > 1:
                        self.fitted[row] = max(self.fitted.get(row, 0), min(_TALLEST, lines[cell] * _LINE))

    def section(self, heading: str) -> None:
        self.add()
        self.heights[self.add(heading, look=looks.SECTION)] = 18

    def style(
        self, look: Look, top: int, bottom: int | None = None, left: int = 0, right: int | None = None
    ) -> None:
        area = Area(
            top, left, top if bottom is None else bottom, self.last_column if right is None else right
        )
        if area.bottom < area.top:
            return
        areas = self._styles.setdefault(look, [])
        last = areas[-1] if areas else None
        if last and (last.top, last.bottom, last.right + 1) == (area.top, area.bottom, area.left):
            area = replace(area, left=areas.pop().left)
        elif (
            last
            and not look.rule_above
            and (last.left, last.right, last.bottom + 1) == (left, area.right, top)
        ):
            area = replace(area, top=areas.pop().top)
        areas.append(area)

    def jump(self, row: int, column: int, tab: str, cell: str) -> None:
        if len(self._jumps) < _MOST_JUMPS:
            self._jumps.append(Jump(row, column, tab, cell))
            self.style(looks.LINK, row, left=column, right=column)

    def picture(self, drawing: Drawing, *, new_page: bool = False) -> None:
        """Rows of a set height hold its place, whatever the workbook's own row height is."""
        self.add()
        top = len(self.rows)
        if new_page:
            self.page_breaks.append(top)
        count = math.ceil(drawing.height / _PICTURE_ROW)
        for _ in range(count):
            self.heights[self.add()] = math.ceil(drawing.height / count)
        self._pictures.append(
            Picture(drawing.name, drawing.description, drawing.png, top, 0, drawing.width, drawing.height)
        )

    def sheet(
        self, *, header_row: int | None = None, filter: Area | None = None, landscape: bool = True
    ) -> Sheet:
        return Sheet(
            name=self.tab,
            rows=self.rows,
            styles=tuple(Styled(look, tuple(areas)) for look, areas in self._styles.items() if areas),
            widths=tuple(self.widths),
            heights=tuple(sorted(self.heights.items())),
            merged=tuple(self.merged),
            header_row=header_row,
            filter=filter,
            jumps=tuple(self._jumps),
            pictures=tuple(self._pictures),
            page_breaks=tuple(self.page_breaks),
            landscape=landscape,
            fitted=tuple(sorted(self.fitted.items())),
        )


def byline(result: Result, *, notes: bool = False) -> str:
    rewritten = Text("sheet.rewritten_but_notes" if notes else "sheet.rewritten")
    return say(
        result.language, "sheet.byline", scenario=result.scenario, made=result.made, rewritten=rewritten
    )


def lines_for(text: str, width: float) -> int:
    """How many lines the text is likely to take in a column of that width, erring on the high side."""
    lines = 0
    for part in text.split("\n"):
        # A column's width counts digits. Small letters and spaces are narrower.
        size = 1.02 * len(part) - 0.15 * sum(map(str.islower, part)) - 0.55 * part.count(" ")
        lines += 1 if size <= width - 0.5 else math.ceil(size / max(width - 4, width * 0.75))
    return lines


def runs(rows: Iterable[int]) -> list[tuple[int, int]]:
    """The first and last of each unbroken run in ascending numbers."""
    groups = (list(group) for _, group in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]))
    return [(group[0][1], group[-1][1]) for group in groups]
