"""Workbooks with all that people put in them, and a check for what makes Excel repair a file."""

import posixpath
import re
import subprocess
from io import BytesIO
from xml.etree import ElementTree
from zipfile import ZipFile

import xlsxwriter
from PIL import Image

from locoplan.excel.save import write_update
from locoplan.sheets.sheet import Update

RELATIONSHIP = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}"
ORDERS = {
    "worksheet": "sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetProtection autoFilter "
    "mergeCells conditionalFormatting dataValidations hyperlinks printOptions pageMargins pageSetup "
    "headerFooter rowBreaks ignoredErrors drawing legacyDrawing AlternateContent tableParts extLst",
    "workbook": "fileVersion workbookPr workbookProtection bookViews sheets definedNames calcPr extLst",
    "styleSheet": "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs "
    "tableStyles colors extLst",
}
# LibreOffice passes over the flag that has Excel recalculate on opening, so its setting stands in.
RECALCULATE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item></oor:items>"""
ONLY_IF_FILLED = ("cols", "mergeCells", "hyperlinks", "definedNames", "rowBreaks", "ignoredErrors")


def png(colour):
    image = BytesIO()
    Image.new("RGB", (8, 8), colour).save(image, "png")
    return image.getvalue()


def written(data, *sheets, stamps=(), show=None):
    after = write_update(data, Update(sheets, tuple(stamps), show or (sheets[0].name, "A1")))
    assert_sound(after)
    return after


def build(fill, **options):
    saved = BytesIO()
    with xlsxwriter.Workbook(saved, {"in_memory": True, **options}) as book:
        fill(book)
    return saved.getvalue()


def furnish(book, sheet):
    """Much of this is lost by loading and saving with openpyxl."""
    sheet.write_row("A12", [3, 5, 4])
    sheet.write_formula("A13", "=SUM(A12:C12)", None, 12)
    sheet.write_rich_string("A14", "partly ", book.add_format({"bold": True}), "bold")
    sheet.add_sparkline("D12", {"range": "A12:C12"})
    sheet.data_validation("E12", {"validate": "list", "source": ["a", "b"]})
    sheet.conditional_format("A12:C12", {"type": "data_bar", "data_bar_2010": True})
    sheet.write_comment("A12", "Ask the yard")
    sheet.insert_textbox("G2", "A shape")
    sheet.insert_image("G12", "logo.png", {"image_data": BytesIO(png("green"))})
    sheet.insert_chart("G20", chart_of(book, sheet))


def chart_of(book, sheet):
    chart = book.add_chart({"type": "column"})
    chart.add_series({"values": [sheet.name, 11, 0, 11, 2]})
    return chart


def parts(data):
    with ZipFile(BytesIO(data)) as archive:
        assert len({name.lower() for name in archive.namelist()}) == len(archive.namelist())
        return {name: archive.read(name) for name in archive.namelist()}


def edited(data, change):
    """`change` gets the parts by name, and alters them in place."""
    content, saved = parts(data), BytesIO()
    change(content)
    with ZipFile(saved, "w") as archive:
        for name, part in content.items():
            archive.writestr(name, part)
    return saved.getvalue()


def add_part(content, name, body, content_type, kind):
    """A part that hangs from the workbook, as Excel would add it."""
    content[f"xl/{name}"] = body
    override = f'<Override PartName="/xl/{name}" ContentType="{content_type}"/></Types>'
    content["[Content_Types].xml"] = content["[Content_Types].xml"].replace(b"</Types>", override.encode())
    link = f'<Relationship Id="rId9{len(content)}" Type="{kind}" Target="{name}"/></Relationships>'
    links = "xl/_rels/workbook.xml.rels"
    content[links] = content[links].replace(b"</Relationships>", link.encode())


def converted(libreoffice, path, kind):
    """The file as LibreOffice saves it in another format, in a folder beside it."""
    folder = path.parent / "converted"
    settings = path.parent / "profile" / "user" / "registrymodifications.xcu"
    if not settings.exists():
        settings.parent.mkdir(parents=True)
        settings.write_text(RECALCULATE, encoding="utf-8")
    profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    command = [libreoffice, "--headless", profile, "--convert-to", kind, "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return folder / f"{path.stem}.{kind}"


def assert_sound(data):
    content = parts(data)
    trees = {name: ElementTree.fromstring(part) for name, part in content.items() if name.endswith(".xml")}
    types = trees["[Content_Types].xml"]
    overridden = [entry.get("PartName")[1:] for entry in types if entry.get("PartName")]
    extensions = [entry.get("Extension") for entry in types if entry.get("Extension")]
    assert len(set(overridden + extensions)) == len(overridden + extensions)
    assert set(overridden) <= content.keys()
    assert all(name in overridden or name.rpartition(".")[2] in extensions for name in content)

    links = {name: _links(content, name) for name in ("", *content)}
    reached = {target for targets in links.values() for target in targets.values() if target}
    assert reached == {name for name in content if not name.endswith((".rels", "].xml"))}
    for name, tree in trees.items():
        used = {value for node in tree.iter() for key, value in node.items() if key.startswith(RELATIONSHIP)}
        assert used <= links[name].keys(), name
        if order := ORDERS.get(_name(tree)):
            places = [order.split().index(_name(node)) for node in tree]
            assert places == sorted(places), name
        assert all(len(node) for node in tree if _name(node) in ONLY_IF_FILLED), name
        shapes = [node.get("id") for node in tree.iterfind(".//{*}cNvPr")]
        assert len(set(shapes)) == len(shapes)
    _assert_styles(trees)
    _assert_tabs(content, trees["xl/workbook.xml"], links["xl/workbook.xml"])


def _assert_styles(trees):
    lists = {_name(node): node for node in trees["xl/styles.xml"]}
    assert all(int(node.get("count", len(node))) == len(node) for node in lists.values())
    custom = {entry.get("numFmtId") for entry in lists.get("numFmts", ())}
    for cell in lists["cellXfs"]:
        assert all(int(cell.get(f"{kind}Id")) < len(lists[f"{kind}s"]) for kind in ("font", "fill", "border"))
        assert int(cell.get("numFmtId")) < 164 or cell.get("numFmtId") in custom
    for tree in trees.values():
        cells = tree.iterfind("{*}sheetData/{*}row/{*}c")
        assert all(int(cell.get("s", 0)) < len(lists["cellXfs"]) for cell in cells)


def _assert_tabs(content, workbook, links):
    tabs = list(workbook.find("{*}sheets"))
    for attribute in ("name", "sheetId"):
        assert len({tab.get(attribute).lower() for tab in tabs}) == len(tabs)
    sources = [content[links[next(v for k, v in tab.items() if k.endswith("}id"))]] for tab in tabs]
    selected = [position for position, source in enumerate(sources) if b'tabSelected="1"' in source]
    active = int(workbook.find("{*}bookViews/{*}workbookView").get("activeTab", 0))
    assert selected == [active]
    assert tabs[active].get("state", "visible") == "visible"
    names = [(name.get("name"), name.get("localSheetId")) for name in workbook.iterfind(".//{*}definedName")]
    assert len(set(names)) == len(names)
    for name in workbook.iterfind(".//{*}definedName[@localSheetId]"):
        tab = re.sub("^'|'$", "", name.text.rpartition("!")[0]).replace("''", "'")
        assert tabs[int(name.get("localSheetId"))].get("name") == tab


def _links(content, source):
    folder, name = posixpath.split(source)
    listed = ElementTree.fromstring(content.get(posixpath.join(folder, "_rels", f"{name}.rels"), "<none/>"))
    links = {
        link.get("Id"): None
        if link.get("TargetMode") == "External"
        else posixpath.normpath(posixpath.join("/", folder, link.get("Target")))[1:]
        for link in listed
    }
    assert len(links) == len(listed)
    return links


def _name(node):
    return node.tag.rpartition("}")[2]
