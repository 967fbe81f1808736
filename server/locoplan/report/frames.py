"""The result tables as DataFrames: the sheets' rows, in English, under short column names."""

from dataclasses import replace

import pandas as pd

from locoplan.analysis.result import Comparison, Result, Sizing
from locoplan.report.sheets import plan_tables
from locoplan.report.sheets.comparison import comparison_table
from locoplan.report.sheets.fleet_size import curve_table
from locoplan.report.table import Table
from locoplan.texts import catalogue


def plan_frame(result: Result, name: str) -> pd.DataFrame:
    return _frame(plan_tables()[name](replace(result, language="en")).table(), result.situation.dated)


def comparison_frame(comparison: Comparison) -> pd.DataFrame:
    return _frame(comparison_table(replace(comparison, language="en")), dated=False)


def curve_frame(sizing: Sizing) -> pd.DataFrame:
    frame = _frame(curve_table(replace(sizing, language="en"), whole=True), dated=False)
    return frame.assign(proven=pd.Series([point.proven for point in sizing.curve], dtype="bool"))


def _frame(table: Table, dated: bool) -> pd.DataFrame:
    """A column's dtype follows from what it holds, so that an empty table has the same ones as a full one."""
    # As the JSON spells them.
    activities = {
        label: key.removeprefix("activity.")
        for key, label in catalogue("en", "sheet").items()
        if key.startswith("activity.")
    }
    series = []
    for index, column in (entry for entry in enumerate(table.columns) if entry[1].key != "code"):
        match column.holds:
            case "text" | "prose":
                dtype = "string"
            case "count" | "hp" | "row":
                dtype = "Int64"
            case "time" if dated:
                dtype = "datetime64[s]"
            case _:
                dtype = "float64"
        values = [row[index] for row in table.rows]
        if column.holds == "text" and column.key in ("kind", "activity"):
            values = [activities[str(value)] for value in values]
        series.append(pd.Series(values, dtype=dtype, name=column.key))
    return pd.concat(series, axis=1)
