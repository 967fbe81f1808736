"""The connections that the sheets and the chart mark as tight."""

from locoplan.analysis.calls import Call, tight_connections
from locoplan.analysis.result import Result


def tight_calls(result: Result) -> list[Call]:
    """A shop visit begins as soon as its unit is ready, so it has no departure to miss."""
    tight = tight_connections(result.situation, result.calls)
    return [call for call in tight if call.goes and call.goes.kind != "shop"]
