import struct
import subprocess
import tracemalloc
import zipfile
from datetime import datetime, time, timedelta
from io import BytesIO
from random import Random

import pytest

from locoplan.excel.read.load import file_kind, load_book
from locoplan.faults import BadInput
from locoplan.limits import Limits
from locoplan.sheets.grid import Area, Grid, Unsaved
from locoplan.sheets.mark import title_for
from locoplan.workbook import read
from tests.workbook.books import PLAIN, book, march, problem, saved, workbook

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"
DEMAND_PART = "xl/worksheets/sheet4.xml"
PLAIN_FILE = saved(workbook(book(Archive=[["Old plans"], ["kept"]])))


def zipped(parts):
    """A part is bytes, text, or chunks of bytes."""
    stream = BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            with archive.open(name, "w") as part:
                for chunk in [content] if isinstance(content, str | bytes) else content:
                    part.write(chunk.encode() if isinstance(chunk, str) else chunk)
    return stream.getvalue()


def parts_of(data):
    with zipfile.ZipFile(BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def with_sheet(rows, part=DEMAND_PART):
    return zipped(
        parts_of(PLAIN_FILE) | {part: f'<worksheet xmlns="{MAIN}"><sheetData>{rows}</sheetData></worksheet>'}
    )


def tab(data, name="Demand"):
    return next(grid for grid in load_book(data, Limits()).grids if grid.name == name)


def refusal(data, limits=None):
    with pytest.raises(BadInput) as refused:
        load_book(data, limits or Limits())
    return str(refused.value)


def peak_mb(action):
    tracemalloc.start()
    try:
        return action(), tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()


KINDS = [
    ["Yard", "When", "HP"],
    ["007", march(11, 8, 30), 3600, 10.5, time(8, 30), timedelta(hours=26)],
    [None, "a < b & c", "=1/0", "=1800*2", '=""', "Tubarão"],
    ["merged"],
]


def kinds_workbook(date1904=False):
    demand = Grid("Demand", KINDS, (Area(3, 0, 4, 0),), frozenset({2}))
    return workbook(book(Demand=demand, Archive=[["Old plans"], ["kept"]], date1904=date1904))


@pytest.mark.parametrize("date1904", [False, True])
def test_each_kind_of_cell_in_xlsx(date1904):
    grid = tab(saved(kinds_workbook(date1904)))
    assert list(grid.rows) == [
        *KINDS[:2],
        [None, "a < b & c", Unsaved(), Unsaved(), Unsaved(), "Tubarão"],
        ["merged"],
    ]
    assert (grid.merged, grid.hidden_rows) == ((Area(3, 0, 4, 0),), {2})


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_each_kind_of_cell_as_libreoffice_saves_it(kind, libreoffice, tmp_path):
    kinds_workbook(date1904=True).save(tmp_path / "book.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [libreoffice, "--headless", profile, "--convert-to", kind, "--outdir", "out", "book.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=180)
    data = (tmp_path / "out" / f"book.{kind}").read_bytes()
    grid = tab(data)
    assert file_kind(data) == kind
    assert grid.rows[1] == KINDS[1]
    assert grid.rows[2] == [None, "a < b & c", "#DIV/0!", 3600, None, "Tubarão"]
    assert (grid.merged, grid.hidden_rows) == ((Area(3, 0, 4, 0),), {2})
    assert tab(data, "Archive").rows == (("Old plans",),)


def test_only_input_and_sheets_with_notes_are_loaded_in_full():
    moves = [[title_for("moves", "en", "Moves")], ["a note"]]
    made = workbook(book(Moves=moves, Summary=[["Mine"], ["kept"]], Blank=[[None, "B1"]]))
    made.create_chartsheet("Chart", 0)
    loaded = load_book(saved(made), Limits())
    assert [grid.name for grid in loaded.grids] == ["Chart", *PLAIN, "Moves", "Summary", "Blank"]
    assert [list(map(list, grid.rows)) for grid in loaded.grids[-3:]] == [moves, [["Mine"]], []]
    assert read(loaded, Limits()).scenarios["Base"].problem == problem()


def test_xml_as_other_programs_write_it():
    cells = (
        '<x:c t="inlineStr"><x:is>\n <x:r><x:t>Tuba</x:t></x:r> <x:r><x:t>r_x00E3_o</x:t></x:r>'
        "<x:rPh><x:t>hint</x:t></x:rPh></x:is></x:c>"
        '<x:c t="d"><x:v>2027-03-11T08:30:00Z</x:v></x:c><x:c/><x:c t="b"><x:v>1</x:v></x:c>'
        '<x:c t="e"><x:f>NA()</x:f><x:v>#N/A</x:v></x:c>'
    )
    rows = f"<x:sheetData><x:row/><x:row>{cells}</x:row></x:sheetData>"
    sheet = f'<x:worksheet xmlns:x="{MAIN}">{rows}</x:worksheet>'
    grid = tab(zipped(parts_of(PLAIN_FILE) | {DEMAND_PART: sheet.encode("utf-16")}))
    assert list(grid.rows) == [(), ["Tubarão", march(11, 8, 30), None, True, "#N/A"]]


def test_a_zero_stored_by_a_library_that_cannot_calculate_is_no_value():
    data = with_sheet('<row r="1"><c r="A1"><f>B1*2</f><v>0</v></c></row>')
    assert tab(data).rows == [[Unsaved()]]
    parts = parts_of(data)
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b'fullCalcOnLoad="1"', b"")
    assert tab(zipped(parts)).rows == [[0]]


@pytest.mark.parametrize(
    ("code", "cell"),
    [
        ('#,##0 "hp"', 3600),
        ("0\\ \\h\\p", 3600),
        ("[$R$-416] #,##0.00;[Red]-#,##0.00", 3600),
        ("0.00E+00", 3600),
        ("[$-416]d-mmm;@", datetime(1909, 11, 8)),
        ("[h]:mm", timedelta(days=3600)),
    ],
)
def test_number_formats(code, cell):
    made = workbook(book())
    made["Demand"]["C2"].number_format = code
    assert tab(saved(made)).rows[1][2] == cell


def test_a_long_sheet_reads_the_same_whichever_cells_take_the_quick_way():
    rng = Random(1)
    rows = [
        [rng.choice([n, n + 0.5, "plain", "a & b", " spaced ", march(11), None]) for _ in range(4)] + [n]
        for n in range(1500)
    ]
    hidden = frozenset(range(0, 1500, 7))
    grid = tab(saved(workbook(book(Demand=Grid("Demand", rows, (), hidden)))))
    assert (grid.rows, grid.hidden_rows) == (rows, hidden)


def record(kind, body=b""):
    def varying(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varying(number >> 7)

    return varying(kind) + varying(len(body)) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def relations(*targets):
    links = (
        f'<Relationship Id="r{n}" Type="{RELATION}/{kind}" Target="{path}"/>'
        for n, (kind, path) in enumerate(targets)
    )
    return f'<Relationships xmlns="{PACKAGE}/relationships">{"".join(links)}</Relationships>'


def xlsb(far=False):
    """A workbook with one sheet, record by record."""

    def row(number, hidden=False):
        return record(0, struct.pack("<IIHBBBI", number, 0, 300, 0, 0x10 * hidden, 0, 0))

    def cell(kind, column, value, style=0):
        return record(kind, struct.pack("<II", column, style) + value)

    formula = bytes(2) + struct.pack("<IBHI", 3, 0x1E, 1, 0)
    cells = [
        row(0),
        cell(7, 0, struct.pack("<I", 0)),
        cell(6, 1, wide("When")),
        cell(1, 2, b""),
        row(2, hidden=True),
        cell(2, 0, struct.pack("<i", 3600 << 2 | 2)),
        cell(2, 1, struct.pack("<i", 1050 << 2 | 3)),
        cell(2, 2, struct.pack("<d", 1.5)[4:]),
        cell(5, 3, struct.pack("<d", 46457.25), style=1),
        cell(3, 4, b"\x2a"),
        cell(9, 5, struct.pack("<d", 1) + formula),
        cell(4, 6, b"\x01"),
        *([row(1_048_575), cell(6, 16_383, wide("x"))] if far else []),
    ]
    merge = record(177, struct.pack("<I", 1)) + record(176, struct.pack("<4I", 2, 3, 0, 0)) + record(178)
    styles = b"".join(record(47, struct.pack("<HH", 0, code) + bytes(12)) for code in (0, 164))
    formats = (
        record(615, struct.pack("<I", 1))
        + record(44, struct.pack("<H", 164) + wide("dd/mm/yyyy hh:mm"))
        + record(616)
    )
    sheets = record(143) + record(156, struct.pack("<II", 0, 1) + wide("r0") + wide("Demand")) + record(144)
    return zipped(
        {
            "[Content_Types].xml": f'<Types xmlns="{PACKAGE}/content-types">'
            '<Default Extension="bin" '
            'ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/></Types>',
            "_rels/.rels": relations(("officeDocument", "xl/workbook.bin")),
            "xl/_rels/workbook.bin.rels": relations(
                ("worksheet", "worksheets/sheet1.bin"),
                ("styles", "styles.bin"),
                ("sharedStrings", "sharedStrings.bin"),
            ),
            "xl/workbook.bin": [
                record(131),
                record(153, bytes(12)),
                sheets,
                record(157, bytes(26)),
                record(132),
            ],
            "xl/styles.bin": [
                record(278),
                formats,
                record(617, struct.pack("<I", 2)),
                styles,
                record(618),
                record(279),
            ],
            "xl/sharedStrings.bin": [
                record(159, struct.pack("<II", 1, 1)),
                record(19, b"\0" + wide("Pátio")),
                record(160),
            ],
            "xl/worksheets/sheet1.bin": [
                record(129),
                record(148, struct.pack("<4I", 0, 2, 0, 6)),
                record(145),
                *cells,
                record(146),
                merge,
                record(130),
            ],
        }
    )


def test_each_kind_of_cell_in_xlsb():
    grid = tab(xlsb())
    assert file_kind(xlsb()) == "xlsb"
    assert list(grid.rows) == [["Pátio", "When"], (), [3600, 10.5, 1.5, march(11, 6), "#N/A", 1, True]]
    assert (grid.merged, grid.hidden_rows) == ((Area(2, 0, 3, 0),), {2})


def ods(rows, **parts):
    table = f'<table:table table:name="Demand">{rows}</table:table>'
    content = f"<office:document-content>{table}</office:document-content>"
    return zipped(
        {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content} | parts
    )


def ods_block(cell):
    repeated = f'<table:table-cell table:number-columns-repeated="16384">{cell}</table:table-cell>'
    return f'<table:table-row table:number-rows-repeated="1048576">{repeated}</table:table-row>'


COMPOUND = bytes.fromhex("d0cf11e0a1b11ae1")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b"Yard;When;HP\n", "not a workbook"),
        (zipped({"readme.txt": "hello"}), "not a workbook"),
        (PLAIN_FILE[:2000], "damaged"),
        (COMPOUND + bytes(600), "damaged"),
        (with_sheet("<row><c>"), "damaged"),
        (with_sheet('<row r="0"><c r="A0"><v>1</v></c></row>'), "damaged"),
        (zipped(parts_of(PLAIN_FILE) | {DEMAND_PART: '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'}), "damaged"),
        (COMPOUND + "EncryptionInfo EncryptedPackage".encode("utf-16-le"), "password"),
        (ods("", **{"META-INF/manifest.xml": "<manifest:encryption-data/>"}), "password"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_opened_says_why(data, message):
    assert message in refusal(data)


@pytest.mark.parametrize("seed", range(4))
def test_damage_anywhere_is_a_book_or_a_named_fault(seed):
    rng = Random(seed)
    parts = parts_of(xlsb() if seed % 2 else PLAIN_FILE)
    outcomes = set()
    for _ in range(40):
        name = rng.choice(list(parts))
        content = bytearray(parts[name])
        content[rng.randrange(len(content))] = rng.choice(b'09A"<\xff\0')
        try:
            read(load_book(zipped(parts | {name: bytes(content)}), Limits()), Limits())
            outcomes.add("read")
        except BadInput:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


def test_a_small_file_that_unpacks_to_a_gigabyte():
    data = bytearray(PLAIN_FILE)
    # The size that the directory declares is the most that is ever unpacked.
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, 2**30)
    assert "LOCOPLAN_MAX_UNPACKED_MB" in refusal(bytes(data))


def test_a_part_that_understates_its_size_is_not_unpacked_further():
    data = bytearray(zipped(parts_of(PLAIN_FILE) | {DEMAND_PART: [b"<a>", *[b" " * 2**20] * 50]}))
    struct.pack_into("<I", data, data.rindex(DEMAND_PART.encode()) - 46 + 24, 5000)
    message, peak = peak_mb(lambda: refusal(bytes(data)))
    assert "damaged" in message
    assert peak < 5


def test_a_file_past_the_body_limit():
    assert "LOCOPLAN_MAX_BODY_MB" in refusal(PLAIN_FILE + bytes(2**20), Limits(body_mb=1))


FAR = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'


@pytest.mark.parametrize(
    "data", [with_sheet(FAR), xlsb(far=True), ods(ods_block("<text:p>x</text:p>"))], ids=file_kind
)
def test_a_cell_in_the_far_corner_is_refused_before_room_is_made(data):
    message, peak = peak_mb(lambda: refusal(data))
    assert message.startswith("Demand!XFD1048576: ")
    assert "LOCOPLAN_MAX_CELLS" in message
    assert peak < 10


def test_stray_formats_and_unrelated_sheets_do_not_count():
    formats = "".join(
        f'<row r="{row}" s="1"><c r="XFD{row}" s="1"/></row>' for row in range(1_040_000, 1_048_577)
    )
    assert tab(with_sheet('<row r="1"><c r="A1"><v>1</v></c></row>' + formats)).rows == [[1]]
    assert tab(ods(ods_block(""))).rows == []
    # The rest of an unrelated sheet is not even parsed, or its broken end would be noticed.
    archive = with_sheet(FAR + " " * 100_000 + "<broken", "xl/worksheets/sheet6.xml")
    assert read(load_book(archive, Limits()), Limits()).scenarios["Base"].problem == problem()
