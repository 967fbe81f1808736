"""Moves: the locomotives of one type on one leg or light run."""

from locoplan.clock import time_json
from locoplan.plan import Move
from locoplan.report import looks, verdict
from locoplan.report.notes import HANDLING, MOVES
from locoplan.report.page import Page
from locoplan.report.sheets.plan_sheet import Json, PlanSheet
from locoplan.report.table import Table, columns, new_days
from locoplan.sheets.grid import Area
from locoplan.sheets.sheet import Look, Value
from locoplan.texts import Text, say, sentences


class MovesSheet(PlanSheet):
    kind, folded = "moves", 1

    def table(self) -> Table:
        moves, short = self.plan.moves, self.result.on_short_trains
        kinds = {kind: say(self.language, f"sheet.activity.{kind}") for kind in ("deadhead", "light")}
        warning = say(self.language, "sheet.on_short_train")
        rows: list[list[Value]] = [
            [
                move.train, kinds[move.kind], move.origin, move.departs, move.destination, move.arrives,
                ", ".join(move.via) or None, move.type, move.count, ", ".join(self._units(index)) or None,
                move.cost, self._row(move), warning if index in short else None,
            ]
            for index, move in enumerate(moves)
        ]  # fmt: skip
        named = columns(self.language, MOVES)
        if self.situation.handling:
            named += columns(self.language, {HANDLING: "money"})
            rows = [[*row, self._handling(move)] for row, move in zip(rows, moves, strict=True)]
        return Table(named, rows, sorted(short), new_days(m.departs for m in moves))

    def lead(self, table: Table) -> tuple[Text, Look]:
        return sentences(verdict.cost(self.result), verdict.towing(self.result)), looks.STRONG

    def finish(self, page: Page, area: Area, table: Table) -> None:
        page.style(looks.BAD, area.top + 1, area.bottom, table.position("warning"), table.position("warning"))

    def as_json(self) -> list[Json]:
        return [
            {
                "row": self._row(move), "train": move.train, "kind": move.kind, "from": move.origin,
                "departs": time_json(move.departs), "to": move.destination,
                "arrives": time_json(move.arrives),
                "type": move.type, "count": move.count, "cost": float(move.cost), "via": list(move.via),
                "locomotives": self._units(index), "on_short_train": index in self.result.on_short_trains,
                **({HANDLING: self._handling(move)} if self.situation.handling else {}),
            }
            for index, move in enumerate(self.plan.moves)
        ]  # fmt: skip

    def _handling(self, move: Move) -> float:
        return self.situation.handling * move.coupled / 100

    def _row(self, move: Move) -> int | None:
        return None if move.leg is None else self.situation.legs[move.leg].row

    def _units(self, move: int) -> list[str]:
        return [itinerary.unit for itinerary in self.result.consists[1][move]]
