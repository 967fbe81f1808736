"""The zip file around an xlsx, xlsb or ods workbook, read as a stream so that size costs no memory."""

import posixpath
import zipfile
from collections.abc import Callable, Iterator
from functools import cached_property
from io import BytesIO
from typing import IO
from urllib.parse import unquote
from xml.parsers import expat

Attributes = dict[str, str]

_CHUNK = 1 << 16
_SMALL_PART = 1 << 22


class Package:
    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(BytesIO(data))
        entries = self._zip.infolist()
        self._parts = {entry.filename.replace("\\", "/").lstrip("/").lower(): entry for entry in entries}
        # zipfile never gives more of a part than its declared size, so the sum can be trusted.
        self.unpacked = sum(entry.file_size for entry in entries)
        self.encrypted = any(entry.flag_bits & 1 for entry in entries)

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._parts

    def names(self) -> dict[str, str]:
        """Each part's name as it was spelt. Without the flag for UTF-8, Windows means its DOS code page."""
        found = {}
        for part, entry in self._parts.items():
            name = entry.filename
            if not entry.flag_bits & 0x800:
                try:
                    name = name.encode("cp437").decode()
                except UnicodeError:
                    name = name.encode("cp437", "replace").decode("cp850")
            found[part] = name.replace("\\", "/")
        return found

    def open(self, part: str) -> IO[bytes]:
        entry = self._parts[part.lower()]
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("no spreadsheet program packs a part this way")
        return self._zip.open(entry)

    def head(self, part: str) -> bytes:
        """The start of a small part, or nothing where it is missing."""
        if part not in self:
            return b""
        with self.open(part) as stream:
            return stream.read(_SMALL_PART)

    @cached_property
    def workbook(self) -> str:
        found = [target for kind, target in self.relations("").values() if kind == "officeDocument"]
        return found[0] if found else "xl/workbook.xml"

    def relations(self, part: str) -> dict[str, tuple[str, str]]:
        """By id, the kind and the path of each part that this one points at."""
        folder, name = posixpath.split(part)
        found = {}
        listing = expat.ParserCreate()
        listing.StartDoctypeDeclHandler = _no_doctype

        def start(_: str, attributes: Attributes) -> None:
            if "Target" in attributes:
                target = posixpath.normpath(posixpath.join(folder, unquote(attributes["Target"])))
                found[attributes["Id"]] = (attributes["Type"].rpartition("/")[2], target.lstrip("/"))

        listing.StartElementHandler = start
        if source := self.head(posixpath.join(folder, "_rels", f"{name}.rels")):
            listing.Parse(source, True)
        return found

    def stream(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
        thin: Callable[[bytes], bytes] | None = None,
    ) -> Iterator[None]:
        """Parse an XML part, pausing after each chunk so that the caller may stop early."""
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _no_doctype
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = text
        fed = 0
        with self.open(part) as stream:
            size = 4096
            while chunk := stream.read(size):
                chunk = thin(chunk) if thin else chunk
                parser.Parse(chunk)
                fed += len(chunk)
                if fed - max(parser.CurrentByteIndex, 0) > _SMALL_PART:
                    raise ValueError("a tag without end")
                size = _CHUNK
                yield
        parser.Parse(b"", True)
        yield

    def elements(self, part: str) -> Iterator[tuple[str, Attributes]]:
        """Each element's name without its prefix, and its attributes."""
        found: list[tuple[str, Attributes]] = []
        for _ in self.stream(part, lambda tag, attributes: found.append((local(tag), attributes))):
            yield from found
            found.clear()


def local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _no_doctype(*_: object) -> None:
    raise ValueError("a workbook declares no entities, and they can grow without bound")
