"""The add-in's modules and ribbon, as text."""

import re
from collections.abc import Callable
from importlib.metadata import Distribution, distribution
from pathlib import Path

from locoplan.excel.folder import write_folder
from locoplan.faults import BadInput, Fault
from locoplan.texts import LANGUAGES, Language, Text, catalogue, say
from locoplan.version import __version__

# xlwings' HTTP client and JSON parser. Remote.bas is left out: see docs/addin.md.
XLWINGS_MODULES = (
    "Dictionary.cls",
    "IWebAuthenticator.cls",
    "WebClient.cls",
    "WebHelpers.bas",
    "WebRequest.cls",
    "WebResponse.cls",
)
CODE_PAGE = "cp1252"

# Nothing here can end a VBA string or a shell's quotes.
_ADDRESS = re.compile(r"https?://(?:[\w.-]+|\[[0-9a-f:.]+\])(?::\d{1,5})?(?:/[\w.~%/-]*)?", re.I | re.ASCII)
_LONGEST_ADDRESS = 500
_UNSAFE = re.compile(r'[^ -~]|["\\%|~]')


def modules(url: str) -> dict[str, str]:
    """By file name, with the line ends that the VBA editor needs."""
    # Found without importing xlwings, which would load its PRO engine too.
    xlwings = distribution("xlwings")
    theirs = Path(str(xlwings.locate_file("xlwings/addin")))
    paths = [*sorted(_folder().glob("*.bas")), *(theirs / name for name in XLWINGS_MODULES)]
    sources = {path.name: path.read_text(encoding=CODE_PAGE) for path in paths}
    sources["License.bas"] = _licence(xlwings)
    sources["LocoplanBuild.bas"] = _built_in(url)
    return {name: source.replace("\n", "\r\n") for name, source in sources.items()}


def ribbon() -> str:
    return (_folder() / "customUI.xml").read_text(encoding="ascii")


def export_modules(
    folder: Path, url: str, on_kept: Callable[[Path, Path], None] | None = None, language: Language = "en"
) -> list[Path]:
    """Write the modules as files for the VBA editor to import, with the ribbon and the steps to follow.

    `on_kept` hears of each file of the user's that was in the way, and of its copy.
    """
    files = {name: source.encode(CODE_PAGE) for name, source in modules(url).items()}
    files["customUI.xml"] = ribbon().encode("ascii")
    steps = "\n\n".join(say(spoken, "addin.import_steps") for spoken in LANGUAGES)
    files["README.txt"] = steps.replace("\n", "\r\n").encode("utf-8-sig")
    write_folder(folder, files, on_kept or (lambda path, copy: None), language)
    return [folder / name for name in files]


def escape(text: str) -> str:
    """Printable ASCII, with every other character as % and its four UTF-16 hex digits."""

    def spell(found: re.Match[str]) -> str:
        return "%" + found[0].encode("utf-16-be", "surrogatepass").hex("%", 2).upper()

    return _UNSAFE.sub(spell, text)


def _folder() -> Path:
    """A wheel carries the VBA beside this file, and a checkout keeps it at its top."""
    here = Path(__file__).resolve().parent
    return here / "vba" if (here / "vba").is_dir() else here.parents[3] / "addin"


def _licence(xlwings: Distribution) -> str:
    """From the wheel's metadata, since the Windows wheel has no such module. Wheels differ in the folder."""
    text = xlwings.read_text("licenses/LICENSE.txt") or xlwings.read_text("LICENSE.txt")
    if not text:
        raise FileNotFoundError("The installed xlwings has no LICENSE.txt, which the add-in must carry")
    return 'Attribute VB_Name = "License"\n' + "".join(f"'{line}\n" for line in text.splitlines())


def _built_in(url: str) -> str:
    address = url.strip().rstrip("/")
    if len(address) > _LONGEST_ADDRESS or not _ADDRESS.fullmatch(address):
        raise BadInput([Fault(Text("addin.bad_url", url=url))])
    lines = [
        'Attribute VB_Name = "LocoplanBuild"',
        "' Written when the add-in is built: its version, its server and its sentences.",
        "Option Explicit",
        "Option Private Module",
        "",
        f'Public Const ADDIN_VERSION As String = "{__version__}"',
        f'Public Const BUILT_IN_ADDRESS As String = "{address}"',
        "",
        "Public Function BuiltInText(ByVal key As String) As String",
        "    Select Case key",
    ]
    for language in LANGUAGES:
        for key, text in catalogue(language, "ribbon").items():
            lines += [f'    Case "{language}.{key}"', f'        BuiltInText = "{escape(text)}"']
    return "\n".join([*lines, "    End Select", "End Function", ""])
