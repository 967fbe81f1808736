"""A zip of parts with content types and relationships. A part that nobody edits is copied unread."""

import posixpath
import shutil
from collections.abc import Iterator
from io import BytesIO
from itertools import count
from urllib.parse import unquote
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from locoplan.excel.xlsx.markup import Element, add, parse, serialise

CONTENT_TYPES = "[Content_Types].xml"
_NO_TYPES = '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"/>'
_NO_RELATIONSHIPS = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'
# A third of the time of zlib's usual level, for a file a quarter larger.
_LEVEL = 2


class Package:
    """Part names are matched in any letter case, as Excel matches them."""

    def __init__(self, data: bytes | None = None) -> None:
        self._zip = None if data is None else ZipFile(BytesIO(data))
        self._names: dict[str, str] = {}
        self._parts: dict[str, ZipInfo | bytes | Element] = {}
        if self._zip is None:
            self.write(CONTENT_TYPES, parse(_NO_TYPES))
            self.declare_extension("rels", "application/vnd.openxmlformats-package.relationships+xml")
            self.declare_extension("xml", "application/xml")
            return
        for entry in self._zip.infolist():
            if not entry.is_dir():
                name = entry.filename.replace("\\", "/")
                self._names[_key(name)], self._parts[_key(name)] = name, entry

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._parts

    @property
    def names(self) -> list[str]:
        return list(self._names.values())

    def read(self, name: str, most: int = -1) -> bytes:
        part = self._parts[_key(name)]
        if isinstance(part, ZipInfo):
            assert self._zip
            with self._zip.open(part) as source:
                return source.read(most)
        return part if isinstance(part, bytes) else serialise(part)

    def look(self, name: str) -> Element:
        """The part as a tree, for reading only."""
        part = self._parts[_key(name)]
        return part if isinstance(part, Element) else parse(self.read(name))

    def edit(self, name: str) -> Element:
        """The part as a tree whose changes are saved."""
        root = self._parts[_key(name)] = self.look(name)
        return root

    def write(self, name: str, content: bytes | Element) -> None:
        self._names.setdefault(_key(name), name)
        self._parts[_key(name)] = content

    def create(self, pattern: str, content_type: str | None, content: bytes | Element) -> str:
        """A new part under the first free name, such as `xl/media/image{}.png`."""
        name = next(name for name in map(pattern.format, count(1)) if name not in self)
        self.write(name, content)
        if content_type:
            self.declare(name, content_type)
        return name

    def content_type(self, name: str) -> str | None:
        types = self.look(CONTENT_TYPES)
        extension = name.rpartition(".")[2].lower()
        usual = [entry for entry in types if entry.get("Extension", "").lower() == extension]
        return next((entry.get("ContentType") for entry in _overrides(types, name) + usual), None)

    def declare(self, name: str, content_type: str | None) -> None:
        types = self.edit(CONTENT_TYPES)
        for entry in _overrides(types, name):
            types.remove(entry)
        if content_type:
            add(types, "Override", PartName=f"/{name}", ContentType=content_type)

    def declare_extension(self, extension: str, content_type: str) -> None:
        types = self.edit(CONTENT_TYPES)
        if all(entry.get("Extension", "").lower() != extension for entry in types):
            types.insert(0, add(types, "Default", Extension=extension, ContentType=content_type))

    def related(self, source: str, kind: str | None = None) -> dict[str, str]:
        """The parts that `source` points at, by relationship id. The package itself is source ""."""
        return {
            link.get("Id", ""): _resolve(source, link)
            for link in self._links(source)
            if link.get("TargetMode") != "External" and kind in (None, link.get("Type", "").split("/")[-1])
        }

    def kinds(self, source: str) -> set[str]:
        return {link.get("Type", "").split("/")[-1] for link in self._links(source)}

    def outside(self, source: str) -> dict[str, str]:
        """The addresses outside the package that `source` points at, by relationship id."""
        links = (link for link in self._links(source) if link.get("TargetMode") == "External")
        return {link.get("Id", ""): link.get("Target", "") for link in links}

    def first_related(self, source: str, kind: str) -> str | None:
        return next((name for name in self.related(source, kind).values() if name in self), None)

    def relate(self, source: str, kind_uri: str, target: str) -> str:
        if _links_part(source) not in self:
            self.write(_links_part(source), parse(_NO_RELATIONSHIPS))
        links = self.edit(_links_part(source))
        taken = {link.get("Id") for link in links}
        free = next(name for number in count(1) if (name := f"rId{number}") not in taken)
        path = posixpath.relpath(f"/{target}", "/" + posixpath.dirname(source))
        add(links, "Relationship", Id=free, Type=kind_uri, Target=path)
        return free

    def unrelate(self, source: str, link_id: str) -> None:
        """Drop a relationship, and its part too unless something else points at that."""
        if _links_part(source) not in self:
            return
        target = self.related(source).get(link_id)
        links = self.edit(_links_part(source))
        for link in [link for link in links if link.get("Id") == link_id]:
            links.remove(link)
        if len(links) == 0:
            self._delete(_links_part(source))
        if target and target in self and _key(target) not in self._targets():
            for onward in list(self._links(target)):
                self.unrelate(target, onward.get("Id", ""))
            self._delete(target)

    def save(self) -> bytes:
        saved = BytesIO()
        with ZipFile(saved, "w", ZIP_DEFLATED, compresslevel=_LEVEL) as archive:
            for key, part in self._parts.items():
                # Opened by name, an entry gets a fixed date, so equal workbooks give equal bytes.
                with archive.open(self._names[key], "w") as entry:
                    if isinstance(part, ZipInfo):
                        assert self._zip
                        with self._zip.open(part) as source:
                            shutil.copyfileobj(source, entry)
                    else:
                        entry.write(part if isinstance(part, bytes) else serialise(part))
        return saved.getvalue()

    def _links(self, source: str) -> Iterator[Element]:
        return iter(self.look(_links_part(source)) if _links_part(source) in self else ())

    def _targets(self) -> set[str]:
        sources = ["", *self._names.values()]
        return {_key(target) for source in sources for target in self.related(source).values()}

    def _delete(self, name: str) -> None:
        self._parts.pop(_key(name), None)
        self._names.pop(_key(name), None)
        self.declare(name, None)


def _key(name: str) -> str:
    return unquote(name).lstrip("/").lower()


def _overrides(types: Element, name: str) -> list[Element]:
    return [entry for entry in types if _key(entry.get("PartName", "")) == _key(name)]


def _links_part(source: str) -> str:
    folder, name = posixpath.split(source)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _resolve(source: str, link: Element) -> str:
    target = link.get("Target", "").replace("\\", "/")
    return posixpath.normpath(posixpath.join("/", posixpath.dirname(source), target)).lstrip("/")
