"""A result sheet as data. The file route and the add-in both draw from this and nothing else."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from locoplan.sheets.grid import Area

Value = None | bool | int | float | str | datetime
"""Text always stays text: no route may let Excel turn it into a number, a date or a formula."""

LINE_COLOUR = "D0D5DB"
"""Of the lines that `Look.lined` draws."""


@dataclass(frozen=True, slots=True)
class Look:
    """How cells look. None keeps what an earlier look gave them. Colours are RRGGBB."""

    bold: bool | None = None
    italic: bool | None = None
    size: int | None = None
    colour: str | None = None
    fill: str | None = None
    number_format: str | None = None
    align: Literal["left", "center", "right"] | None = None
    wrap: bool | None = None
    """Wrapped cells also align to the top."""
    rule_above: bool | None = None
    """A thin line along the top of the area."""
    lined: bool | None = None
    """A pale line between the area's rows, which leads the eye across a printed page. A rule replaces it."""


@dataclass(frozen=True, slots=True)
class Styled:
    look: Look
    areas: Sequence[Area]


@dataclass(frozen=True, slots=True)
class Jump:
    """A link from a cell of this sheet to a cell of another tab."""

    row: int
    column: int
    tab: str
    cell: str


@dataclass(frozen=True, slots=True)
class Picture:
    name: str
    """Starts with `locoplan`, so that the next run replaces it and leaves the user's pictures."""
    description: str
    png: bytes
    row: int
    column: int
    width: int
    """Points, as is the height."""
    height: int


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    """The tab to refill, or to add at the end. It is never an unmarked tab's name."""
    rows: Sequence[Sequence[Value]]
    """From A1, which carries the mark. Rows may differ in length."""
    styles: Sequence[Styled] = ()
    """Applied in order."""
    widths: Sequence[float] = ()
    """In characters, from column A."""
    heights: Sequence[tuple[int, float]] = ()
    """Rows that need a height of their own, in points."""
    merged: Sequence[Area] = ()
    header_row: int | None = None
    """Stays in view, and is repeated on each printed page."""
    filter: Area | None = None
    jumps: Sequence[Jump] = ()
    pictures: Sequence[Picture] = ()
    page_breaks: Sequence[int] = ()
    """Rows that start a printed page. Every sheet prints one page wide."""
    landscape: bool = True
    fitted: Sequence[tuple[int, float]] = ()
    """Likely heights of wrapped rows, for programs that fit no rows on opening. Excel may refit them."""


@dataclass(frozen=True, slots=True)
class Stamp:
    """Values written down one column of a sheet that is otherwise left as it is."""

    tab: str
    row: int
    column: int
    values: Sequence[Value]
    look: Look = field(default_factory=Look)

    @property
    def area(self) -> Area:
        return Area(self.row, self.column, self.row + len(self.values) - 1, self.column)


@dataclass(frozen=True, slots=True)
class Update:
    """All that one run changes in a workbook."""

    sheets: tuple[Sheet, ...]
    stamps: tuple[Stamp, ...]
    """Never on a tab that is in `sheets`. Empty text takes an earlier stamp away."""
    show: tuple[str, str]
    """The tab and the cell to end on. Both are empty where the user should stay put."""
