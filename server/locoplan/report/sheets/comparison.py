"""The Comparison sheet: the scenarios' figures side by side, then what lies behind each difference."""

from collections.abc import Iterable, Iterator

from locoplan.analysis.result import Comparison, PowerChange
from locoplan.names import BASE
from locoplan.plan import Plan
from locoplan.report import hire, looks, stale, verdict
from locoplan.report.layout import lay_table, widths_of
from locoplan.report.page import Page
from locoplan.report.placing import Tabs
from locoplan.report.table import Column, Holds, Table, columns
from locoplan.sheets.grid import Area
from locoplan.sheets.sheet import Look, Sheet, Value
from locoplan.texts import Language, Text, departure, say, sentences, some

FIGURES: dict[str, Holds] = {
    "deadhead": "count", "light": "count", "allocated": "count", "unmet": "count",
    "cost": "money", "objective": "money", "gap": "share", "seconds": "seconds",
}  # fmt: skip
_PATTERNS: dict[Holds, str] = {"count": "#,##0", "money": "#,##0.00", "share": "0.00%", "seconds": "0.00"}
_MOST_LINES = 100


def figures_of(comparison: Comparison) -> dict[str, Holds]:
    results = comparison.results.values()
    used = {
        "missed": any(result.visits for result in results),
        "hired": any(result.situation.hire_costs for result in results),
    }
    return FIGURES | {key: "count" for key, shown in used.items() if shown}


def comparison_table(comparison: Comparison) -> Table:
    language, figures = comparison.language, figures_of(comparison)
    named = columns(language, {"scenario": "prose", "status": "prose"})
    for key, holds in figures.items():
        label = say(language, f"compared.figure.{key}")
        named += [Column(key, label, holds), Column(f"{key}_change", say(language, "compared.change"), holds)]
    base = _figures(comparison.results[BASE].plan, figures) if BASE in comparison.results else None
    rows: list[list[Value]] = []
    for name in comparison.names:
        row: list[Value] = [name, _status(comparison, name).say(language)]
        if name in comparison.results:
            for key, figure in _figures(comparison.results[name].plan, figures).items():
                row += [figure, round(figure - base[key], 4) if base and name != BASE else None]
        rows.append(row + [None] * (len(named) - len(row)))
    faulty = [index for index, name in enumerate(comparison.names) if name not in comparison.results]
    return Table(named, rows, faulty)


def comparison_sheet(comparison: Comparison, tabs: Tabs, pictures: bool) -> Sheet:
    language, table = comparison.language, comparison_table(comparison)
    widths = widths_of(table)
    widths[0] = max(widths[0], 16)
    page = Page("comparison", tabs.name_for("comparison", language), language, widths)
    byline = say(language, "compared.byline", made=comparison.made)
    page.open(byline, comparison_lead(comparison).say(language), looks.STRONG)
    _sign_changes(page, table, lay_table(page, table))
    page.add()
    page.paragraph(say(language, "compared.key"), looks.QUIET)
    for notice in tabs.left_alone(["comparison"], language):
        page.paragraph(notice.say(language), looks.CAUTION)
    if pictures and comparison.results:
        from locoplan.report.pictures.scenarios import draw_scenarios

        page.picture(draw_scenarios(comparison))
    for name in comparison.names:
        _explain(page, comparison, name)
    page.add()
    for name in comparison.names:
        result = comparison.results.get(name)
        page.add(stale.record(name, result.fingerprint if result else None), look=looks.SMALL_PRINT)
    if (base := comparison.results.get(BASE)) and (now := base.situation.settings.now) is not None:
        page.add(stale.now_record(now, base.typed_now), look=looks.SMALL_PRINT)
    return page.sheet()


def comparison_lead(comparison: Comparison) -> Text:
    """Departures short can be set side by side whatever the costs, which objectives cannot."""
    results = {name: comparison.results[name] for name in comparison.names if name in comparison.results}
    missing = [name for name, result in results.items() if result.plan.missed]
    missed = Text("shop.missed_in", names=some(missing)) if missing else None
    if len(comparison.names) == 1 and results:
        return sentences(Text("compared.alone"), missed)
    asked = {name: sum(row.hp for row in result.situation.demand) for name, result in results.items()}
    less = [name for name in results if asked[name] < asked.get(BASE, 0)]
    short = {name: len(result.plan.unmet_demand) for name, result in results.items()}
    least = min((count for name, count in short.items() if name not in less), default=0)
    best = [name for name, count in short.items() if count == least and name not in less]
    finding = Text("compared.fewest", names=best, count=least)
    if set(short.values()) == {least}:
        finding, less = Text("compared.all_alike", count=least), []
    return sentences(
        Text("compared.planned", planned=len(results), scenarios=len(comparison.names)),
        finding if len(results) > 1 else None,
        Text("compared.asks_less", names=some(less), count=len(less)) if less else None,
        missed,
    )


def _figures(plan: Plan, keys: Iterable[str]) -> dict[str, float]:
    figures: dict[str, float] = {
        key: hire.hired_units(plan.hired) if key == "hired" else getattr(plan, key) for key in keys
    }
    return figures | {"gap": verdict.gap(plan), "seconds": round(plan.seconds, 2)}


def _status(comparison: Comparison, name: str) -> Text:
    if name not in comparison.results:
        return Text("compared.faulty", count=len(comparison.faults[name]))
    result = comparison.results[name]
    status = Text(f"compared.status.{result.plan.status}")
    if result.plan.status == "optimal" and result.situation.manual is not None:
        status = Text("compared.status.manual")
    difference = comparison.differences.get(name)
    return Text("compared.with_caution", status=status) if difference and difference.cautions else status


def _sign_changes(page: Page, table: Table, area: Area) -> None:
    for index, column in enumerate(table.columns):
        if pattern := _PATTERNS.get(column.holds):
            look = Look(
                number_format=f"{pattern}_W", bold=column.key in ("unmet", "cost", "missed", "hired") or None
            )
            if str(column.key).endswith("_change"):
                look = Look(number_format=f'+{pattern}_W;-{pattern}_W;"="_W', colour=looks.GREY, italic=True)
            page.style(look, area.top + 1, area.bottom, index, index)
    page.style(looks.STRONG, area.top + 1, area.bottom, right=0)


def topics(comparison: Comparison, name: str) -> Iterator[tuple[str, list[str], int]]:
    """What lies behind a scenario's figures: each topic, its first lines, and how many there are in all."""
    language, difference = comparison.language, comparison.differences.get(name)
    said = {"faults": [fault.say(language) for fault in comparison.faults.get(name, ())]}
    if (result := comparison.results.get(name)) and result.plan.hired:
        said["hired"] = [text.say(language) for text in filter(None, [hire.overview(result)])]
    if difference:
        said["caution"] = [text.say(language) for text in difference.cautions]
        said["input"] = [text.say(language) for text in difference.inputs or [Text("compared.same_input")]]
        said["gains"] = [_power_change(change, language) for change in difference.gains]
        said["losses"] = [_power_change(change, language) for change in difference.losses]
        said["power"] = [say(language, "compared.same_power")] * (not said["gains"] + said["losses"])
    for topic, lines in said.items():
        if (count := len(lines)) > _MOST_LINES:
            lines[_MOST_LINES:] = [say(language, "summary.more", count=count - _MOST_LINES)]
        if lines:
            yield topic, lines, count


def _explain(page: Page, comparison: Comparison, name: str) -> None:
    if name in comparison.faults or name in comparison.differences:
        key = "compared.not_planned" if name in comparison.faults else "compared.against_base"
        page.section(say(page.language, key, name=name))
    elif comparison.results[name].plan.hired:
        page.section(name)
    for topic, lines, _ in topics(comparison, name):
        top, look = len(page.rows), {"faults": looks.BAD, "caution": looks.CAUTION}.get(topic)
        for index, line in enumerate(lines):
            page.paragraph(line, look, [None if index else say(page.language, f"compared.topic.{topic}")])
        page.style(looks.STRONG, top, len(page.rows) - 1, right=0)


def _power_change(change: PowerChange, language: Language) -> str:
    def state(hp: int) -> Text:
        return Text("compared.hp_short", hp=hp) if hp else Text("compared.not_short")

    return say(
        language,
        "compared.power_change",
        departure=departure(change.train, change.yard, change.when),
        before=state(change.base_missing_hp),
        after=state(change.missing_hp),
    )
