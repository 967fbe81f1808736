"""What each kind of outcome changes in a workbook."""

from collections.abc import Sequence

from locoplan.analysis.result import Check, Comparison, Result, Sizing
from locoplan.faults import Fault
from locoplan.report import stale
from locoplan.report.brief import check_findings
from locoplan.report.checksum import with_checksum
from locoplan.report.placing import Tabs
from locoplan.report.sheets import plan_tables
from locoplan.report.sheets.comparison import comparison_sheet
from locoplan.report.sheets.fleet_size import fleet_size_sheet
from locoplan.report.sheets.problems import problems_sheet
from locoplan.sheets.grid import Book
from locoplan.sheets.kinds import PLAN_KINDS
from locoplan.sheets.mark import kind_of
from locoplan.sheets.sheet import Sheet, Update
from locoplan.texts import Language, Text, say


def plan_update(
    result: Result, book: Book | None, pictures: bool = True, notice: Text | None = None
) -> Update:
    tabs = Tabs(book)
    described = (kind(result) for kind in plan_tables().values())
    sheets = [one.sheet(tabs, pictures, notice) for one in described if one.applies() or one.kind in tabs.own]
    if "problems" in tabs.own:
        sheets.append(problems_sheet(result.language, tabs, (), result.warnings, scenario=result.scenario))
    others = ("comparison", "fleet_size")
    stamps = stale.outdated_by(tabs, result.scenario, result.fingerprint, others, result.language)
    first = tabs.name_for("changes" if result.situation.problem.orders else "summary", result.language)
    return Update(tuple(map(with_checksum, sheets)), stamps, (first, "A1"))


def comparison_update(comparison: Comparison, book: Book | None, pictures: bool = True) -> Update:
    """The sheets of the last single plan stay, since a dispatcher may be working from them."""
    tabs, language = Tabs(book), comparison.language
    sheets = [comparison_sheet(comparison, tabs, pictures)]
    faults = [fault for name in comparison.names for fault in comparison.faults.get(name, ())]
    if faults or "problems" in tabs.own:
        sheets.append(problems_sheet(language, tabs, faults))
    now = {name: result.fingerprint for name, result in comparison.results.items()}
    stamps = stale.restamp_plan(tabs, now, language) + stale.restamp_fleet_size(tabs, now, language)
    return Update(tuple(map(with_checksum, sheets)), stamps, (sheets[0].name, "A1"))


def sizing_update(sizing: Sizing, book: Book | None, pictures: bool = True) -> Update:
    tabs, language = Tabs(book), sizing.language
    sheets = [fleet_size_sheet(sizing, tabs, pictures)]
    if "problems" in tabs.own:
        sheets.append(problems_sheet(language, tabs, (), sizing.warnings, scenario=sizing.scenario))
    stamps = stale.outdated_by(tabs, sizing.scenario, sizing.fingerprint, ("summary", "comparison"), language)
    return Update(tuple(map(with_checksum, sheets)), stamps, (sheets[0].name, "A1"))


def problems_update(faults: Sequence[Fault], language: Language, book: Book | None) -> Update:
    tabs = Tabs(book)
    sheet = problems_sheet(language, tabs, faults)
    stamps = stale.stamps(tabs, (*PLAN_KINDS, "comparison", "fleet_size"), say(language, "stale.faults"))
    return Update((with_checksum(sheet),), stamps, _first_bad_cell(faults, tabs, sheet))


def check_update(check: Check, book: Book | None) -> Update:
    """A workbook with nothing wrong gains no sheet."""
    tabs, language = Tabs(book), check.language
    stamps = stale.restamp_plan(tabs, check.fingerprints, language)
    stamps += stale.restamp_comparison(tabs, check.names, check.fingerprints, language)
    stamps += stale.restamp_fleet_size(tabs, check.fingerprints, language)
    if not (check.faults or check.warnings or "problems" in tabs.own):
        return Update((), stamps, ("", ""))
    sheet = problems_sheet(language, tabs, check.faults, check.warnings, check.assumptions)
    show = _first_bad_cell(check.faults, tabs, sheet) if check.faults or check.warnings else ("", "")
    return Update((with_checksum(sheet),), stamps, show)


def left_alone(update: Update, book: Book | None, language: Language) -> list[Text]:
    """A sentence for each marked tab that the update passes over for a new one."""
    kinds = [kind_of(sheet.rows[0][0]) for sheet in update.sheets]
    return Tabs(book).left_alone(kinds, language)


def check_lines(check: Check, book: Book | None) -> list[str]:
    """The most important first, since a message box shows only the first thousand characters or so."""
    tabs, language = Tabs(book), check.language
    verdict, *findings = check_findings(check)
    freshness = []
    if (fresh := stale.plan_is_fresh(tabs, check.fingerprints)) is not None:
        scenario = next(iter(stale.recorded(tabs, "summary")))
        key = "stale.plan_unchanged" if fresh else "stale.plan_changed"
        freshness.append(say(language, key, scenario=scenario))
    elif "summary" in tabs.own:
        freshness.append(say(language, "stale.unknown"))
    if (fresh := stale.comparison_is_fresh(tabs, check.names, check.fingerprints)) is not None:
        freshness.append(say(language, "stale.comparison_unchanged" if fresh else "stale.comparison_changed"))
    if (fresh := stale.plan_is_fresh(tabs, check.fingerprints, "fleet_size")) is not None:
        freshness.append(say(language, "stale.fleet_size_unchanged" if fresh else "stale.fleet_size_changed"))
    return [verdict, *freshness, *findings]


def _first_bad_cell(faults: Sequence[Fault], tabs: Tabs, problems: Sheet) -> tuple[str, str]:
    for fault in faults:
        if fault.sheet is not None and fault.sheet in tabs.names and fault.cell:
            return fault.sheet, fault.cell
    return problems.name, "A1"
