"""The VBA of each released add-in, from `git archive COMMIT:addin`, against today's server."""

import zipfile
from pathlib import Path

import pytest

from locoplan.excel.addin import build_addin, sources
from locoplan.texts import say
from locoplan.version import __version__
from tests.excel.addin.conftest import TOKEN
from tests.excel.harness import books
from tests.excel.harness.excel import AddinExcel

RELEASED = sorted(Path(__file__).with_name("released").glob("*.zip"))


@pytest.mark.parametrize("platform", ["win64", "mac"])
@pytest.mark.parametrize("release", RELEASED, ids=lambda path: path.stem)
def test_it_gets_its_plan_and_summary_tells_of_the_newer_one(
    release, platform, server, tmp_path, monkeypatch
):
    with zipfile.ZipFile(release) as vba:
        vba.extractall(tmp_path / "vba")
    monkeypatch.setattr(sources, "_folder", lambda: tmp_path / "vba")
    monkeypatch.setattr(sources, "__version__", release.stem)
    excel = AddinExcel(tmp_path, build_addin.__wrapped__(server.url), platform)
    assert excel.click("server", server.url, TOKEN) == [
        say("en", "addin.connected_older", version=__version__, addin=release.stem)
    ]
    given = books.to_bytes(books.tables())
    excel.open(given)
    assert excel.click("optimize") == []
    expected = books.result_values(books.file_route(given)[1])
    expected["Summary"]["A3"] += "\n" + say("en", "addin.update", version=__version__)
    found = books.result_values(excel.saved())
    # The second row ends in a checksum, which covers the third.
    del found["Summary"]["A2"], expected["Summary"]["A2"]
    assert found == expected
