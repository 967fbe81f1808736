"""Chooses the tab for each result sheet. A tab without the mark is never chosen.

Nor is one that was renamed since it was written, unless it still holds just what was written.
"""

import re
from collections.abc import Iterable
from itertools import count

from locoplan.report.checksum import is_unedited, planned
from locoplan.sheets.grid import Book, Grid
from locoplan.sheets.kinds import KINDS, NAMES, PLAN_KINDS
from locoplan.sheets.mark import kind_of, tab_of
from locoplan.texts import Language, Text
from locoplan.workbook.tabs import Titles, claims, input_tabs

# What Excel, LibreOffice and Google Sheets call a copy of a tab.
_COPY = re.compile(r"(.+) \(\d+\)|(.+)_\d+|(?:Copy of|Cópia de) (.+?)(?: \d+)?", re.DOTALL)


def wanted_tabs(titles: Titles) -> list[str]:
    """The tabs whose rows a run needs: the input, and the result sheets that carry something over.

    So is a result sheet whose usual tab is gone, since its rows tell whether it may be refilled.
    """
    inputs = set(input_tabs(titles))
    in_place = {kind_of(title) for name, title in titles if name == tab_of(title)}
    kinds = {key for key, kind in KINDS.items() if kind.read_back or key not in in_place}
    return [name for name, title in titles if name in inputs or kind_of(title) in kinds]


class Tabs:
    def __init__(self, book: Book | None) -> None:
        grids = book.grids if book else ()
        self.names = {grid.name for grid in grids}
        marked: dict[str, list[Grid]] = {}
        # Next supply, pasted whole over Supply, brings its mark along.
        inputs = {claim.tab for claim in claims([(grid.name, grid.title) for grid in grids])}
        for grid in grids:
            if (kind := kind_of(grid.title)) and (grid.name not in inputs or KINDS[kind].read_as):
                marked.setdefault(kind, []).append(grid)
        # Whoever deleted most of a plan's sheets and left one under another name has kept it as a record.
        present = [key in marked for key, kind in KINDS.items() if kind.always]
        cleared = sum(present) < len(present) / 2
        self.own = {kind: own for kind, found in marked.items() if (own := _as_written(found))}
        """The sheets of earlier runs by kind, without the user's copies of them."""
        latest = {planned(self.own[kind]) for kind in PLAN_KINDS if kind in self.own} - {None}
        for kind, found in marked.items():
            if kind in PLAN_KINDS:
                # A copy that a run has passed over shows an older plan than the other sheets do.
                found = [g for g in found if not cleared and (not latest or planned(g) in {None, *latest})]
            if kind not in self.own and (own := _renamed(found, marked[kind])) and is_unedited(own):
                self.own[kind] = own
        self._passed_over = {kind: found for kind, found in marked.items() if kind not in self.own}

    def left_alone(self, kinds: Iterable[str | None], language: Language) -> list[Text]:
        """What to tell of marked tabs that a user may expect to be refilled, where a new tab is instead."""
        return [
            Text("sheet.left_alone", tab=grid.name, new=self.name_for(kind, language))
            for kind in kinds
            if kind in self._passed_over
            for grid in self._passed_over[kind]
        ]

    def name_for(self, kind: str, language: Language) -> str:
        if kind in self.own:
            return self.own[kind].name
        taken = {name.strip().casefold() for name in self.names}
        name = NAMES[kind][language]
        # No brackets, which would make it look like a copy or a scenario's tab.
        choices = (f"{name} {n}" if n > 1 else name for n in count(1))
        return next(choice for choice in choices if choice.casefold() not in taken)


def _as_written(marked: list[Grid]) -> Grid | None:
    return next((grid for grid in marked if grid.name == tab_of(grid.title)), None)


def _renamed(heirs: list[Grid], marked: list[Grid]) -> Grid | None:
    """With two to choose from, either could be the user's copy, so neither is taken."""
    sources = {name for grid in marked for name in (grid.name, tab_of(grid.title)) if name}
    renamed = [grid for grid in heirs if not _is_copy(grid.name, sources)]
    return renamed[0] if len(renamed) == 1 else None


def _is_copy(name: str, sources: set[str]) -> bool:
    found = _COPY.fullmatch(name)
    return found is not None and not sources.isdisjoint(found.groups())
