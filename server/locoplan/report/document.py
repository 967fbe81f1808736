"""Results as JSON. Keys and kinds are English, and sentences are in the workbook's language."""

from dataclasses import asdict

from locoplan.analysis.result import Comparison, Difference, PowerChange, Result, Sizing
from locoplan.clock import time_json
from locoplan.faults import BadInput
from locoplan.report.sheets import plan_tables
from locoplan.report.sheets.plan_sheet import Json
from locoplan.texts import Language


def plan_json(result: Result) -> Json:
    plan, language, time = result.plan, result.language, result.situation.time
    # Summary's fleet goes last, as it does on the page.
    summary, *others = ((name, kind(result).as_json()) for name, kind in plan_tables().items())
    return {
        "status": plan.status,
        "objective": float(plan.objective),
        "bound": float(plan.bound),
        "cost": plan.cost,
        "seconds": round(plan.seconds, 3),
        **{
            figure: getattr(plan, figure)
            for figure in ("deadhead", "light", "allocated", "unmet", "changes", "missed")
        },
        "scenario": result.scenario,
        "stopped": plan.stopped,
        "now": time_json(result.situation.settings.now),
        "fixed": _fixed(result),
        "hired": list(map(asdict, plan.hired)),
        "period": (period := result.situation.period)
        and {"starts": time_json(time(period.start)), "ends": time_json(time(period.end))},
        "breakdown": asdict(result.breakdown),
        **{name: lines for name, lines in (*others, summary) if lines is not None},
        "warnings": [warning.as_json(language) for warning in result.warnings],
        "assumptions": [assumption.as_json(language) for assumption in result.assumptions],
    }


def _fixed(result: Result) -> Json | None:
    plan, unfixed = result.plan, result.unfixed
    if not result.situation.fixed:
        return None
    return {
        "orders": len(result.situation.fixed),
        "released": list(plan.released),
        "objective_without": unfixed and float(unfixed.objective),
        "cost": unfixed and round(float(plan.objective - unfixed.objective), 2),
        "proven": bool(unfixed and unfixed.proven and plan.status == "optimal"),
    }


def sizing_json(sizing: Sizing) -> Json:
    language = sizing.language
    return {
        **{figure: getattr(sizing, figure) for figure in ("fleet", "needed", "proven", "unmet")},
        "curve": [
            {
                "fleet": point.fleet, "unmet": point.unmet, "cost": float(point.cost),
                "hired": list(map(asdict, point.hired)), "unused": dict(point.unused),
                "weighed": point.weighed, "objective": float(point.objective), "proven": point.proven,
            }
            for point in sizing.curve
        ],
        "scenario": sizing.scenario,
        "stopped": sizing.stopped,
        "seconds": round(sizing.seconds, 3),
        "now": time_json(sizing.situation.settings.now),
        "warnings": [warning.as_json(language) for warning in sizing.warnings],
        "assumptions": [assumption.as_json(language) for assumption in sizing.assumptions],
    }  # fmt: skip


def comparison_json(comparison: Comparison) -> Json:
    language = comparison.language
    return {
        "scenarios": {
            name: plan_json(comparison.results[name])
            if name in comparison.results
            else BadInput(comparison.faults[name], language).as_json()
            for name in comparison.names
        },
        "differences": {name: _difference(d, language) for name, d in comparison.differences.items()},
    }


def _difference(difference: Difference, language: Language) -> Json:
    def change(line: PowerChange) -> Json:
        return {**asdict(line), "when": time_json(line.when)}

    return {
        "inputs": [text.say(language) for text in difference.inputs],
        "gains": [change(line) for line in difference.gains],
        "losses": [change(line) for line in difference.losses],
        "cautions": [text.say(language) for text in difference.cautions],
    }
