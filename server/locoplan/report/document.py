"""Results as JSON. Keys and kinds are English, and sentences are in the workbook's language."""

from dataclasses import asdict
from datetime import datetime
from typing import Any

from locoplan.analysis.result import Comparison, Difference, Itinerary, PowerChange, Result
from locoplan.clock import Time
from locoplan.faults import BadInput
from locoplan.report.consists import Consists, consists
from locoplan.texts import Language

Json = dict[str, Any]


def plan_json(result: Result) -> Json:
    plan, language = result.plan, result.language
    on_demand, on_move = consists(result)
    return {
        "status": plan.status,
        "objective": float(plan.objective),
        "bound": float(plan.bound),
        "cost": plan.cost,
        "seconds": round(plan.seconds, 3),
        "deadhead": plan.deadhead,
        "light": plan.light,
        "allocated": plan.allocated,
        "unmet": plan.unmet,
        "scenario": result.scenario,
        "stopped": plan.stopped,
        "allocation": _allocation(result, on_demand),
        "moves": _moves(result, on_move),
        "unmet_demand": _unmet_demand(result),
        "itineraries": [_itinerary(result, itinerary) for itinerary in result.itineraries],
        "fleet": [asdict(use) for use in result.fleet],
        "next_supply": [
            {
                "yard": i.free_yard,
                "type": i.type,
                "available": time_json(i.free_at),
                "count": 1,
                "unit": i.unit,
            }
            for i in result.itineraries
            if i.free_yard is not None
        ],
        "warnings": [warning.as_json(language) for warning in result.warnings],
        "assumptions": [assumption.as_json(language) for assumption in result.assumptions],
    }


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


def time_json(time: Time | None) -> str | float | None:
    if isinstance(time, datetime):
        return time.isoformat(timespec="minutes")
    return int(time) if time is not None and time == int(time) else time


def _allocation(result: Result, on_demand: Consists) -> list[Json]:
    return [
        {
            "row": (demand := result.situation.demand[line.demand]).row,
            "yard": demand.yard,
            "when": time_json(demand.when),
            "type": line.type,
            "count": line.count,
            "train": demand.train,
            "locomotives": [i.unit for i in on_demand.get(line.demand, ()) if i.type == line.type],
        }
        for line in result.plan.allocation
    ]


def _moves(result: Result, on_move: Consists) -> list[Json]:
    return [
        {
            "row": None if move.leg is None else result.situation.legs[move.leg].row,
            "train": move.train,
            "kind": move.kind,
            "from": move.origin,
            "departs": time_json(move.departs),
            "to": move.destination,
            "arrives": time_json(move.arrives),
            "type": move.type,
            "count": move.count,
            "cost": float(move.cost),
            "via": list(move.via),
            "locomotives": [i.unit for i in on_move.get(index, ())],
            "on_short_train": index in result.on_short_trains,
        }
        for index, move in enumerate(result.plan.moves)
    ]


def _unmet_demand(result: Result) -> list[Json]:
    return [
        {
            "row": (demand := result.situation.demand[short.demand]).row,
            "yard": demand.yard,
            "when": time_json(demand.when),
            "units": short.units,
            "hp": short.hp,
            "train": demand.train,
            "priority": demand.priority,
            "reason": reason.text.say(result.language),
            "reason_kind": reason.kind,
        }
        for short, reason in zip(result.plan.unmet_demand, result.reasons, strict=True)
    ]


def _itinerary(result: Result, itinerary: Itinerary) -> Json:
    return {
        "unit": itinerary.unit,
        "type": itinerary.type,
        "yard": itinerary.yard,
        "available": time_json(itinerary.available),
        "steps": [
            {
                "activity": step.activity,
                "train": step.train,
                "from": step.origin,
                "starts": time_json(step.starts),
                "to": step.destination,
                "ends": time_json(step.ends),
            }
            for step in itinerary.steps
        ],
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
