"""A few lines of plain text, for a terminal, a message box or a team's chat."""

from collections.abc import Sequence
from dataclasses import asdict

from locoplan.analysis.result import Check, Comparison, Result, Sizing
from locoplan.faults import Fault, distinct
from locoplan.report import hire, needs, rosters, verdict, visits
from locoplan.report.changes import by_urgency, overview, sentence, standing
from locoplan.report.sheets.comparison import comparison_lead
from locoplan.texts import Language, Text, departure, say

_WORST = 3
_FIRST_CHANGES = 5
_FIRST_WARNINGS = 10


def plan_lines(result: Result) -> list[str]:
    """The verdict, the cost, how good the plan is, and the worst shortfalls."""
    demands, shortfalls = result.situation.demand, result.plan.unmet_demand
    texts = [
        Text("brief.verdict", scenario=result.scenario, power=verdict.headline(result)),
        *filter(None, [verdict.doubt(result)]),
        verdict.cost(result),
        *filter(None, [hire.overview(result), rosters.overview(result)]),
        Text("brief.quality", quality=verdict.quality(result), objective=result.plan.objective),
        *filter(None, [verdict.fixed_cost(result)]),
    ]
    worst = sorted(shortfalls, key=lambda short: (-short.units * demands[short.demand].priority, -short.hp))
    for short in worst[:_WORST]:
        demand = demands[short.demand]
        leaves = departure(demand.train, demand.yard, demand.when)
        texts.append(Text("brief.shortfall", departure=leaves, hp=short.hp))
    if len(worst) > _WORST:
        texts.append(Text("brief.more_shortfalls", count=len(worst) - _WORST))
    if remedies := verdict.best_remedies(result):
        texts += [Text("remedy.brief"), *(Text("brief.item", line=line) for line in remedies)]
    if result.visits:
        texts += _visits(result)
    if result.situation.problem.orders:
        texts += [Text("brief.line", line=line) for line in _changes(result)]
    if state := standing(result):
        texts.append(state)
    if towing := verdict.towing(result):
        texts.append(towing)
    return [text.say(result.language) for text in texts] + _warnings(result.warnings, result.language)


def _warnings(warnings: Sequence[Fault], language: Language) -> list[str]:
    lines = [say(language, "brief.warning", finding=one.say(language)) for one in warnings[:_FIRST_WARNINGS]]
    if more := len(warnings) - len(lines):
        lines.append(say(language, "brief.more_warnings", count=more))
    return lines


def _visits(result: Result) -> list[Text]:
    missed = verdict.missed_visits(result)
    lines = [Text("brief.item", line=line) for line in missed[:_WORST]]
    if (more := len(missed) - _WORST) > 0:
        lines.append(Text("brief.more_shortfalls", count=more))
    return [Text("brief.missed") if missed else visits.overview(result), *lines]


def _changes(result: Result) -> list[str]:
    lines = [f"- {sentence(change, result)}" for change in by_urgency(result)[:_FIRST_CHANGES]]
    if (more := len(result.changed) - len(lines)) > 0:
        lines.append(say(result.language, "brief.more_shortfalls", count=more))
    return [overview(result), *lines]


def comparison_lines(comparison: Comparison) -> list[str]:
    language = comparison.language
    lines = [comparison_lead(comparison).say(language)]
    for name in comparison.names:
        if name not in comparison.results:
            faults = comparison.faults[name]
            lines.append(
                say(language, "brief.faulty", name=name, count=len(faults), first=faults[0].say(language))
            )
            continue
        plan = comparison.results[name].plan
        quality = Text("brief.gap", gap=verdict.gap(plan))
        if plan.status == "optimal":
            quality = Text(
                "brief.proven" if comparison.results[name].situation.manual is None else "brief.manual"
            )
        figures = {"count": len(plan.unmet_demand), "cost": plan.cost, "objective": plan.objective}
        lines.append(say(language, "brief.scenario", name=name, quality=quality, **figures))
        hired = [hire.overview(comparison.results[name])] if plan.hired else []
        remarks = filter(None, [*hired, *verdict.broken(comparison.results[name])])
        lines += [f"  {text.say(language)}" for text in remarks]
        if difference := comparison.differences.get(name):
            lines += [f"  {caution.say(language)}" for caution in difference.cautions]
    warnings = distinct(warning for result in comparison.results.values() for warning in result.warnings)
    return lines + _warnings(warnings, language)


def sizing_lines(sizing: Sizing) -> list[str]:
    texts = [
        Text("brief.verdict", scenario=sizing.scenario, power=needs.answer(sizing)),
        needs.proof(sizing),
        *needs.findings(sizing),
    ]
    for point in sizing.curve:
        line = Text("size.point", count=point.fleet, unmet=point.unmet, cost=point.cost)
        texts.append(Text("brief.item" if point.proven else "size.unproven_point", line=line))
    return [text.say(sizing.language) for text in texts] + _warnings(sizing.warnings, sizing.language)


def check_findings(check: Check) -> list[str]:
    """The verdict, then what was found, the gravest first."""
    language = check.language
    opening = Text("brief.faults", count=len(check.faults)) if check.faults else Text("brief.sound")
    return [
        opening.say(language),
        *(fault.say(language) for fault in check.faults),
        *(say(language, "brief.warning", finding=warning.say(language)) for warning in check.warnings),
        *(say(language, "brief.assumption", finding=guess.say(language)) for guess in check.assumptions),
        *(say(language, "brief.size", name=name, **asdict(size)) for name, size in check.sizes.items()),
    ]
