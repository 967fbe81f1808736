"""A folder of exported files, with a list of their checksums by which the next export knows them."""

import hashlib
import re
from collections.abc import Callable, Mapping
from pathlib import Path

from locoplan.excel.disk import present_bytes, replace_file
from locoplan.limits import Limits
from locoplan.texts import Language

_LIST = ".locoplan-checksums"
_LINES = re.compile(rb"(?:[0-9a-f]{64}  [^\n]+\n)*")


def write_folder(
    folder: Path, files: Mapping[str, bytes], on_kept: Callable[[Path, Path], None], language: Language
) -> None:
    """`on_kept` hears of each file that was set aside, and of its copy."""
    folder.mkdir(parents=True, exist_ok=True)
    limits = Limits.from_environment()
    listed = present_bytes(folder / _LIST, limits) or b""
    for name, content in {**files, _LIST: b"".join(map(_line, files, files.values()))}.items():
        old = present_bytes(folder / name, limits)
        ours = old is not None and (_LINES.fullmatch(old) if name == _LIST else _line(name, old) in listed)
        if copy := replace_file(folder / name, content, old if ours else None, language):
            on_kept(folder / name, copy)


def _line(name: str, content: bytes) -> bytes:
    return f"{hashlib.sha256(content).hexdigest()}  {name}\n".encode()
