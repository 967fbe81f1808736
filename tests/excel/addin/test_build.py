"""The built file, beside the add-ins that xlwings ships, and as other programs read it."""

import ast
import io
import os
import re
import subprocess
import sys
from importlib.metadata import PathDistribution, version
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

import olefile
import pytest
from oletools.olevba import VBA_Parser
from pyopenvba import ExcelFile
from pyopenvba.interpreter._parse import parse_module

import locoplan
from locoplan.excel.addin import build_addin, export_modules
from locoplan.excel.addin.sources import XLWINGS_MODULES, modules
from locoplan.faults import BadInput
from locoplan.texts import catalogue
from tests.excel.harness.compiler import complaints
from tests.excel.harness.excel import PLATFORMS, XLWINGS, unpacked

URL = "https://plans.example:8443/locoplan"
SHIPPED = [XLWINGS / "addin" / "xlwings.xlam", XLWINGS / "quickstart_addin_ribbon.xlam"]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    path = tmp_path_factory.mktemp("built") / "locoplan.xlam"
    path.write_bytes(build_addin(URL))
    return path


def own_sources():
    return {name: source for name, source in modules(URL).items() if name.startswith("Locoplan")}


def body(source):
    """Without the header that tells an exported class from a stored one."""
    return re.sub(r"(?s)\A(VERSION 1.0 CLASS.*?\nEND\r\n)?(Attribute VB_[^\n]*\n)*", "", source)


def package_shape(path):
    """Parts, content types and relationships. An add-in with no text has no shared strings."""
    with ZipFile(path) as package:
        parts = [name for name in package.namelist() if "sharedStrings" not in name]
        declared = {
            e.get("PartName") or e.get("Extension"): e.get("ContentType")
            for e in _xml(package, parts, "Types")
        }
        types = {name: declared.get("/" + name) or declared[name.rpartition(".")[2]] for name in parts}
        links = {
            # Excel takes the ribbon's relationship with either year, and xlwings ships one of each.
            (link.get("Type").replace("2007/relationships/ui", "2006/relationships/ui"), link.get("Target"))
            for link in _xml(package, parts, "Relationships")
            if "sharedStrings" not in link.get("Target")
        }
        return types, links, ElementTree.fromstring(package.read("customUI/customUI.xml")).tag


def _xml(package, parts, root):
    roots = [ElementTree.fromstring(package.read(name)) for name in parts if not name.endswith(".bin")]
    return [child for element in roots if element.tag.endswith("}" + root) for child in element]


@pytest.mark.parametrize("shipped", SHIPPED, ids=lambda path: path.name)
def test_parts_content_types_and_relationships_are_as_xlwings_ships_them(built, shipped):
    assert package_shape(built) == package_shape(shipped)


def test_the_vba_project_is_as_xlwings_ships_it(built):
    def shape(path):
        with ExcelFile(path) as addin:
            project = addin.vba_project()
            storage = olefile.OleFileIO(addin.vba_project_bytes())
            sources = {module.name: module.source for module in project.modules}
            listed = storage.openstream("PROJECT").read().decode("cp1252")
            shared = ["ThisWorkbook", "Sheet1", "License", *(name.split(".")[0] for name in XLWINGS_MODULES)]
            return {
                "references": [(ref.name, ref.libid.split("#")[:3]) for ref in addin.references()],
                "code page": project.code_page,
                "attributes": {name: re.findall(r"(?m)^Attribute .*", sources[name]) for name in shared},
                "kinds": {name: re.search(rf"(?m)^(\w+)={name}\b", listed)[1] for name in shared},
                "other streams": {"/".join(s) for s in storage.listdir()} - {f"VBA/{n}" for n in sources},
                # No compiled code for any one Excel, so that each compiles the source itself.
                "compiled for": storage.openstream("VBA/_VBA_PROJECT").read(),
                "faults": addin.validate(),
            }

    assert shape(built) == shape(SHIPPED[0])


def test_oletools_reads_every_module_back_unchanged(built):
    parser = VBA_Parser(str(built))
    read = {Path(name).stem: source for _, _, name, source in parser.extract_macros()}
    parser.close()
    sources = {Path(name).stem: source for name, source in modules(URL).items()}
    assert set(read) == {*sources, "ThisWorkbook", "Sheet1"}
    assert {name: body(read[name]) for name in sources} == {
        name: body(text) for name, text in sources.items()
    }
    for name in XLWINGS_MODULES:
        assert body(read[Path(name).stem]).split() == body(modules(URL)[name]).split()
        assert modules(URL)[name].split() == (XLWINGS / "addin" / name).read_text(encoding="cp1252").split()
    assert "Redistribution and use in source and binary forms" in read["License"]
    assert URL in read["LocoplanBuild"]


def test_it_builds_from_the_files_of_xlwings_wheel_for_windows(tmp_path, monkeypatch):
    folder, name = os.environ.get("LOCOPLAN_WINDOWS_WHEELS"), f"xlwings-{version('xlwings')}"
    wheel = next(Path(folder).glob(f"{name}-*-win_amd64.whl"), None) if folder else None
    if wheel is None:
        pytest.skip(f"LOCOPLAN_WINDOWS_WHEELS does not name a folder with the Windows wheel of {name}")
    here = modules(URL)
    with ZipFile(wheel) as files:
        files.extractall(tmp_path)
    windows = PathDistribution(tmp_path / f"{name}.dist-info")
    monkeypatch.setattr("locoplan.excel.addin.sources.distribution", lambda name: windows)
    project = unpacked(build_addin.__wrapped__(URL))[0]
    sources = {name: body(source) for name, _, source in project}
    assert "Redistribution and use in source and binary forms" in sources["License"]
    assert all(line.startswith("'") for line in sources["License"].splitlines())
    assert modules(URL) == here
    assert complaints(project, "win64") == []


def test_libreoffice_opens_it_and_lists_the_modules(built, libreoffice, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    # LibreOffice does not know the extension, and needs the same hint for xlwings' add-ins.
    options = ["--headless", "--infilter=Calc MS Excel 2007 VBA XML", "--convert-to", "ods"]
    command = [libreoffice, profile, *options, "--outdir", tmp_path, built]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    with ZipFile(tmp_path / "locoplan.ods") as converted:
        listed = {Path(name).stem for name in converted.namelist() if name.startswith("Basic/")}
    assert {Path(name).stem for name in modules(URL)} <= listed


def test_every_ribbon_callback_names_a_sub_with_the_right_signature():
    sources, ribbon = unpacked(build_addin(URL))
    control = ("IRibbonControl", False)
    signatures = {"onAction": [control], "getLabel": [control, ("Variant", False)]}
    signatures["getSupertip"] = signatures["getLabel"]
    callbacks = [(k, v) for e in ribbon.iter() for k, v in e.attrib.items() if k.startswith(("on", "get"))]
    assert len([1 for attribute, _ in callbacks if attribute == "onAction"]) == 12
    for attribute, callback in callbacks:
        module, name = callback.split(".")
        parsed = parse_module(next(source for found, _, source in sources if found == module))
        (sub,) = (procedure for procedure in parsed.procedures if procedure.name == name)
        assert (sub.kind, sub.scope) == ("sub", "public")
        assert [(param.declared, param.by_val) for param in sub.params] == signatures[attribute]
    ids = [element.get("id") for element in ribbon.iterfind(".//*[@id]")]
    assert len(ids) == len(set(ids))


@pytest.mark.parametrize("platform", PLATFORMS)
def test_every_name_that_the_modules_use_is_defined(platform):
    assert complaints(unpacked(build_addin(URL))[0], platform) == []


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("RunPython 1", "RunPython is not defined"),
        ("Hidden", "Hidden is not defined"),
        ("sheet.Unfreeze", "worksheet has no Unfreeze"),
        ("With sheet\n.Unfreeze\nEnd With", "worksheet has no Unfreeze"),
        ("Dim client As WebClient", "there is no type webclient"),
        ("Dim sheet As Long", "sheet is declared twice"),
        ("Dim scale As Long", "scale is a reserved word"),
        ("Takes", "Takes does not take 0 arguments"),
        ("Takes loose", "loose is not the String that Takes takes by reference"),
        ("On Error GoTo Nowhere", "there is no label Nowhere"),
    ],
)
def test_that_check_finds_what_the_compiler_would(line, complaint):
    other = "Public Sub Takes(text As String)\nEnd Sub\nPrivate Sub Hidden()\nEnd Sub\n"
    faulty = f"Sub Act(sheet As Worksheet, loose)\n{line}\nEnd Sub\n"
    project = [("One", "standard", faulty), ("Two", "standard", other)]
    assert complaints(project, "win64") == [f"one.Act: {complaint}"]


def test_the_projects_vba_is_plain():
    for name, source in own_sources().items():
        assert source.isascii(), name
        assert "\r\nOption Explicit\r\n" in source, name
        assert max(map(len, source.split("\r\n"))) < 1023, name
        code = re.sub(r"(?m)^\s*'.*$", "", source)
        # No calls into the system, and none of the conversions that follow the regional settings.
        assert not re.search(r"\b(Declare|CDate|CSng\(\"|CDbl\(\"|Format\$?\(|\w+Local)\b", code), name


def test_every_sentence_that_the_vba_says_is_built_in():
    said = set(re.findall(r'Say\("(\w+)"[,)]', "".join(own_sources().values())))
    assert said == {key for key in catalogue("en", "ribbon") if "." not in key}


@pytest.mark.parametrize(
    "url",
    ["", "plans:8000", "ftp://a", 'http://a"b', "http://a'b", "http://me:pw@a", "http://a\nb", "http://ç"],
)
def test_an_address_that_is_not_plain_is_refused(url):
    with pytest.raises(BadInput, match="not a server address"):
        build_addin(url)


def test_the_same_address_builds_the_same_modules():
    assert modules("http://[::1]:8000/") == modules("http://[::1]:8000")
    with ZipFile(io.BytesIO(build_addin(URL))) as package:
        assert b"<dc:title>locoplan</dc:title>" in package.read("docProps/core.xml")


def test_the_export_holds_each_module_as_the_vba_editor_imports_it(tmp_path):
    files = {path.name: path.read_bytes() for path in export_modules(tmp_path / "new", URL)}
    assert set(files) == {*modules(URL), "customUI.xml", "README.txt"}
    for name in modules(URL):
        assert files[name].startswith(
            b"VERSION 1.0 CLASS\r\n" if name.endswith(".cls") else b"Attribute VB_Name"
        )
        assert f'Attribute VB_Name = "{Path(name).stem}"\r\n'.encode() in files[name]
        assert not re.search(b"(?<!\r)\n|\r\r", files[name])


def test_nothing_imports_xlwings():
    for path in Path(locoplan.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [getattr(node, "module", None) or "", *(alias.name for alias in node.names)]
                assert not any(name.split(".")[0] == "xlwings" for name in names), path
    assert "xlwings" not in sys.modules
