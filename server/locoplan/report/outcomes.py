"""What a command gives, in each form that a way in needs: JSON, lines of text, sheets or the page's view."""

from dataclasses import replace
from typing import Any

from locoplan.analysis.fingerprint import fingerprint
from locoplan.analysis.result import Check, Comparison, Result, Sizing
from locoplan.faults import Fault, distinct
from locoplan.report import brief, document, update, view
from locoplan.report.sheets.orders import OrdersSheet
from locoplan.report.view import View
from locoplan.sheets.grid import Book
from locoplan.sheets.sheet import Update
from locoplan.texts import Language, Text
from locoplan.workbook.scenario import Source


class Outcome:
    language: Language
    faults: tuple[Fault, ...] = ()
    failed = False
    """Whether the faults are all that came of it."""
    page = ""
    """Which of the page's layouts shows it."""

    def lines(self, book: Book | None) -> list[str]:
        raise NotImplementedError

    def message(self, book: Book) -> list[str]:
        """What Excel says in a box, once the sheets are written."""
        return []

    def update(self, book: Book | None, pictures: bool = True, notice: Text | None = None) -> Update:
        raise NotImplementedError

    def as_json(self) -> dict[str, Any]:
        raise NotImplementedError

    def view(self, language: Language) -> View:
        raise NotImplementedError


class Planned(Outcome):
    page = "plan"

    def __init__(self, result: Result) -> None:
        self.result, self.language = result, result.language

    def lines(self, book: Book | None) -> list[str]:
        return brief.plan_lines(self.result)

    def update(self, book: Book | None, pictures: bool = True, notice: Text | None = None) -> Update:
        return update.plan_update(self.result, book, pictures, notice)

    def as_json(self) -> dict[str, Any]:
        return document.plan_json(self.result)

    def view(self, language: Language) -> View:
        return view.plan_view(replace(self.result, language=language))


class Issued(Planned):
    def __init__(self, result: Result, book: Book | None, source: Source | None) -> None:
        self.sheet = OrdersSheet(result, book, source)
        # The sheets belong to the workbook as it will be, with these orders and their Now.
        code = fingerprint(replace(result.situation.problem, orders=self.sheet.orders))
        super().__init__(replace(result, issued=True, fingerprint=code))

    def lines(self, book: Book | None) -> list[str]:
        return [*super().lines(book), *self.message(book)]

    def message(self, book: Book | None) -> list[str]:
        afresh = [one.message for one in self.result.assumptions if one.message.key == "issue.searched"]
        return [text.say(self.language) for text in (*afresh, Text("issue.done", lead=self.sheet.lead()))]

    def update(self, book: Book | None, pictures: bool = True, notice: Text | None = None) -> Update:
        plan = super().update(book, pictures, notice)
        tab, sheets, stamps = self.sheet.changes(book)
        show = plan.show if self.result.changed else (tab, "A1")
        return Update((*plan.sheets, *sheets), (*plan.stamps, *stamps), show)


class Compared(Outcome):
    page = "comparison"

    def __init__(self, comparison: Comparison) -> None:
        self.comparison, self.language, self.failed = comparison, comparison.language, not comparison.results
        self.faults = distinct(fault for faults in comparison.faults.values() for fault in faults)

    def lines(self, book: Book | None) -> list[str]:
        return brief.comparison_lines(self.comparison)

    def update(self, book: Book | None, pictures: bool = True, notice: Text | None = None) -> Update:
        return update.comparison_update(self.comparison, book, pictures)

    def as_json(self) -> dict[str, Any]:
        return document.comparison_json(self.comparison)

    def view(self, language: Language) -> View:
        return view.comparison_view(replace(self.comparison, language=language))


class Sized(Outcome):
    page = "size"

    def __init__(self, sizing: Sizing) -> None:
        self.sizing, self.language = sizing, sizing.language

    def lines(self, book: Book | None) -> list[str]:
        return brief.sizing_lines(self.sizing)

    def update(self, book: Book | None, pictures: bool = True, notice: Text | None = None) -> Update:
        return update.sizing_update(self.sizing, book, pictures)

    def as_json(self) -> dict[str, Any]:
        return document.sizing_json(self.sizing)

    def view(self, language: Language) -> View:
        return view.sizing_view(replace(self.sizing, language=language))


class Checked(Outcome):
    def __init__(self, check: Check) -> None:
        self.check, self.language = check, check.language
        self.faults, self.failed = check.faults, bool(check.faults)

    def lines(self, book: Book | None) -> list[str]:
        return update.check_lines(self.check, book)

    message = lines

    def update(self, book: Book | None, pictures: bool = True, notice: Text | None = None) -> Update:
        return update.check_update(self.check, book)
