"""The one list of result sheets. The workbook, JSON, DataFrames and the page all follow it."""

from dataclasses import dataclass

from locoplan.texts import Language


@dataclass(frozen=True, slots=True)
class SheetKind:
    key: str
    """Also the name of its module in `report.sheets`."""
    en: str
    pt: str
    """Saved workbooks carry these names, so they stand here and not in a catalogue that may be reworded."""
    table: str | None = None
    """For a sheet of a plan, the name of its table in JSON, in Python and on the page."""
    always: bool = False
    """Whether every plan writes it. Old workbooks are judged by these, so no later kind may be one."""
    read_back: bool = False
    """Whether a run needs its rows: for their notes, their input's fingerprint, or the plan to issue."""
    pasted_over: str | None = None
    """The input table that a tab with this mark is, if it bears that table's name."""
    read_as: str | None = None
    """The input table that the sheet is, as well as being a result."""


_KINDS = (
    SheetKind("summary", "Summary", "Resumo", "fleet", always=True, read_back=True),
    SheetKind("allocation", "Allocation", "Alocação", "allocation", always=True, read_back=True),
    SheetKind("moves", "Moves", "Movimentos", "moves", always=True, read_back=True),
    SheetKind("unmet", "Unmet demand", "Demanda não atendida", "unmet_demand", always=True, read_back=True),
    SheetKind("stock", "Stock", "Estoque", "stock", always=True),
    SheetKind("itineraries", "Itineraries", "Itinerários", "itineraries", always=True),
    SheetKind(
        "next_supply", "Next supply", "Próxima oferta", "next_supply", always=True, pasted_over="Supply"
    ),
    SheetKind("comparison", "Comparison", "Comparação", read_back=True),
    SheetKind("problems", "Problems", "Problemas"),
    SheetKind("changes", "Changes", "Alterações", "changed"),
    SheetKind("remedies", "Remedies", "Soluções", "remedies"),
    SheetKind("yard_orders", "Yard orders", "Ordens por pátio", "yard_orders"),
    SheetKind("chart", "Locomotive chart", "Gráfico de locomotivas", "tight_connections"),
    SheetKind("shop_plan", "Shop plan", "Plano da oficina", "shop"),
    SheetKind("rosters", "Rosters", "Escalas", "rosters"),
    SheetKind("fleet_size", "Fleet size", "Tamanho da frota", read_back=True),
    SheetKind("orders", "Orders", "Ordens", read_back=True, pasted_over="Orders", read_as="Orders"),
)
KINDS = {kind.key: kind for kind in _KINDS}
NAMES: dict[str, dict[Language, str]] = {kind.key: {"en": kind.en, "pt": kind.pt} for kind in _KINDS}
PLAN_KINDS = tuple(kind.key for kind in _KINDS if kind.table)
"""The sheets that a plan writes together."""
