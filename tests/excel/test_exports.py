"""CSV files as a workbook, and what each kind of file says about its cells beyond their values."""

import csv
import re
from io import BytesIO, StringIO
from zipfile import ZipFile

import openpyxl
import pytest
from openpyxl.styles import Font

import locoplan
from locoplan.excel.read.load import load_book
from locoplan.faults import BadInput
from locoplan.limits import Limits
from locoplan.workbook import read
from tests.excel.xlsx.packages import assert_sound, converted, parts
from tests.workbook.books import PLAIN, book, keys, problem, saved, workbook

DEMAND_PART = "xl/worksheets/sheet4.xml"


def zipped(files):
    with ZipFile(stream := BytesIO(), "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


def exported(delimiter=",", encoding="utf-8"):
    files = {}
    for name, rows in PLAIN.items():
        csv.writer(text := StringIO(), delimiter=delimiter).writerows(rows)
        files[f"{name}.csv"] = text.getvalue().encode(encoding)
    return files


def base(data):
    return read(load_book(data, Limits()), Limits()).scenarios["Base"]


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_any_delimiter_in_any_encoding(delimiter, encoding):
    files = {f"week/{name}": data for name, data in exported(delimiter, encoding).items()}
    found = base(zipped(files | {"__MACOSX/week/._Yards.csv": b"\0\5", "week/logo.png": b"PNG"}))
    assert (found.problem, found.warnings) == (problem(), ())


def test_decimal_commas_and_a_stated_delimiter():
    for top in ("", "sep=;\r\n"):
        links = f"{top}Origem;Destino;Horas;Custo\r\nTubarão;Itabira;2,5;1.250,50\r\n"
        link = base(zipped(exported(";") | {"Ligações.csv": links})).problem.links[0]
        assert (link.hours, link.cost, link.row) == (2.5, 1250.5, 2)


@pytest.mark.parametrize(
    ("files", "fault"),
    [
        ({"Links.csv": "From,To,Hours,Cost\nTubarão,Itabira,2,5,80\n"}, ("Links!E2", "file.csv_wide")),
        ({"Links.csv": 'From,To,Hours,Cost\n"Tubarão,Itabira,2,80\n'}, ("Links!A2", "file.csv_quote")),
        ({"old/Demand.csv": "Yard"}, ("Demand", "file.csv_twice")),
    ],
)
def test_what_would_shift_or_lose_values_is_refused(files, fault):
    with pytest.raises(BadInput) as refused:
        load_book(zipped(exported() | files), Limits())
    assert keys(refused.value.faults) == [fault]


def test_a_folder_is_planned_into_an_xlsx_that_holds_its_input(tmp_path):
    (folder := tmp_path / "week.10").mkdir()
    for name, data in (exported(";", "cp1252") | {"Notes.csv": b"=1+1;007"}).items():
        (folder / name).write_bytes(data)
    path = locoplan.write(locoplan.solve(folder))
    assert path == tmp_path / "week.10.plan.xlsx"
    assert_sound(path.read_bytes())
    assert base(path.read_bytes()).problem == problem()
    written = openpyxl.load_workbook(path)
    assert [(cell.value, cell.data_type) for cell in written["Notes"][1]] == [("=1+1", "s"), ("007", "s")]
    assert "Summary" in written


def dressed():
    made = workbook(book(Extra=[["Week 10"], *PLAIN["Demand"]], Old=PLAIN["Demand"]))
    made["Old"].sheet_state = "hidden"
    made["Supply"]["B3"].font = Font(strike=True)
    made["Supply"].column_dimensions["C"].hidden = True
    made["Demand"]["C2"].number_format = '#,##0 "kW"'
    return saved(made)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_each_format_gives_its_strike_through_units_and_what_is_hidden(kind, request, tmp_path):
    (path := tmp_path / "book.xlsx").write_bytes(dressed())
    path = path if kind == "xlsx" else converted(request.getfixturevalue("libreoffice"), path, kind)
    grids = {grid.name: grid for grid in load_book(path.read_bytes(), Limits()).grids}
    assert (grids["Supply"].struck, grids["Supply"].hidden_columns) == ({(2, 1)}, {2})
    assert grids["Demand"].suffixes == {(1, 2): "kW"}
    assert [name for name, grid in grids.items() if grid.hidden] == ["Old"]
    assert (grids["Extra"].headings, len(grids["Extra"].rows)) == (("Yard", "When", "HP"), 1)


def test_a_declared_encoding_is_honoured():
    files = parts(saved(workbook(book())))
    body = files[DEMAND_PART].decode().split("<sheetData>")[0]
    cells = '<row r="{0}"><c r="A{0}" t="inlineStr"><is><t>{1}</t></is></c></row>'
    rows = "".join(cells.format(n, "Tubarão") for n in (1, 2, 3))
    top = '<?xml version="1.0" encoding="ISO-8859-1"?>' + body[body.index("<worksheet") :]
    text = f"{top}<sheetData>{rows}</sheetData></worksheet>"
    grid = load_book(zipped(files | {DEMAND_PART: text.encode("latin-1")}), Limits()).grids[3]
    assert [row[0] for row in grid.rows] == ["Tubarão"] * 3


@pytest.mark.parametrize(
    ("flags", "doubted"),
    [('calcId="191029"', False), ('calcId="191029" fullCalcOnLoad="1"', True), ('calcCompleted="0"', True)],
)
def test_a_formula_is_doubted_only_if_its_file_says_so_and_likewise_in_the_saved_copy(
    flags, doubted, tmp_path
):
    files = parts(saved(workbook(book())))
    files[DEMAND_PART] = files[DEMAND_PART].replace(b"<v>3600</v>", b"<f>1800*2</f><v>3600</v>")
    files["xl/workbook.xml"] = re.sub(
        rb"<calcPr[^>]*>", f"<calcPr {flags}/>".encode(), files["xl/workbook.xml"]
    )
    (path := tmp_path / "book.xlsx").write_bytes(zipped(files))
    for one in (path, locoplan.write(locoplan.solve(path))):
        assert keys(base(one.read_bytes()).warnings) == [("Demand!C2", "uncalculated")] * doubted


def test_summary_never_says_that_all_is_well_above_a_warning(tmp_path):
    def summary(**tabs):
        (path := tmp_path / "book.xlsx").write_bytes(
            saved(workbook(book(Demand=PLAIN["Demand"][:2], **tabs)))
        )
        written = openpyxl.load_workbook(locoplan.write(locoplan.solve(path)))
        assert all(
            cell.number_format.startswith("ddd ") for row in written["Moves"] for cell in row if cell.is_date
        )
        return [str(cell.value) for row in written["Summary"]["A1:B8"] for cell in row]

    assert "Every train has its power." in summary()
    doubtful = summary(Extra=PLAIN["Demand"])
    assert any(text.startswith("Check 1 warning") for text in doubtful)
    assert not any(text.startswith(("Yes", "Every train")) for text in doubtful)


def test_day_numbers_show_their_weekday_where_the_timetable_has_days(tmp_path):
    trains = [
        ["Train", "Days", "HP", "From", "Departs", "To", "Arrives"],
        ["C1", "Tue", 3600, "Tubarão", "06:00", "Colatina", "12:00"],
    ]
    supply = [PLAIN["Supply"][0], ["Tubarão", "B-36", 1, 1]]
    (path := tmp_path / "book.xlsx").write_bytes(
        saved(workbook(book(Demand=None, Trains=trains, Supply=supply)))
    )
    sheet = openpyxl.load_workbook(locoplan.write(locoplan.solve(path)))["Allocation"]
    assert {cell.number_format for row in sheet for cell in row if cell.value == 2.25} == {'"Tue "0.00'}
