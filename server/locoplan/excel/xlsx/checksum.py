"""The document property by which a later run knows that a saved file still holds just what was written.

It has two digests. That of the parts settles at once a file that nobody has saved since. That of the
contents outlasts a spreadsheet's saving, and the typing of notes.
"""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from zipfile import BadZipFile
from zlib import error as ZlibError

from lxml.etree import SubElement, XMLSyntaxError

from locoplan.excel.xlsx.markup import STRICT, Element, add, parse
from locoplan.excel.xlsx.workbook import Workbook

# Saved files carry this name.
_NAME = "locoplan checksum"
_KINDS = ("custom-properties", "customProperties")
_TYPE = "application/vnd.openxmlformats-officedocument.custom-properties+xml"
_USER_DEFINED = "{D5CDD505-2E9C-101B-9397-08002B2CF9AE}"
_DIGITS = 32
_UNREADABLE = (
    BadZipFile, ZlibError, XMLSyntaxError, EOFError, LookupError, ValueError, RuntimeError, OSError,
    OverflowError,
)  # fmt: skip


def add_checksum(workbook: Workbook, *, contents: bool = True) -> None:
    """The last change before saving. Without `contents`, any later saving counts as an edit."""
    package, strict = workbook.package, workbook.dialect is STRICT
    base = workbook.dialect.relationships.removesuffix("relationships")
    part = _properties_part(workbook)
    if part is None:
        kind = _KINDS[strict]
        blank = parse(f'<Properties xmlns="{base}{kind}" xmlns:vt="{base}docPropsVTypes"/>')
        usual = "docProps/custom.xml"
        part = package.create("docProps/custom{}.xml" if usual in package else usual, _TYPE, blank)
        workbook.relate("", kind, part)
    try:
        properties = package.edit(part)
        taken = [int(entry.get("pid", "1")) for entry in properties if entry.get("name") != _NAME]
    except _UNREADABLE:
        return
    for entry in _ours(properties):
        properties.remove(entry)
    digests = [_parts_digest(workbook), *([_digest(workbook)] if contents else [])]
    entry = add(properties, "property", fmtid=_USER_DEFINED, pid=max([1, *taken]) + 1, name=_NAME)
    SubElement(entry, f"{{{base}docPropsVTypes}}lpwstr").text = " ".join(digests).strip()


def with_checksum(data: bytes) -> bytes:
    """For a file that is not worked in, such as the add-in."""
    workbook = Workbook(data)
    add_checksum(workbook, contents=False)
    return workbook.package.save()


def matches_checksum(data: bytes) -> bool:
    def matches() -> bool:
        workbook = Workbook(data)
        part = _properties_part(workbook)
        entries = _ours(workbook.package.look(part)) if part else []
        digests = [word for entry in entries for value in entry for word in (value.text or "").split()]
        return bool(digests) and (_parts_digest(workbook) in digests or _digest(workbook) in digests)

    return _if_readable(matches)


def same_contents(data: bytes, makers: Mapping[str, Sequence[Callable[[], bytes]]]) -> bool:
    """Whether the workbook holds the same as one that is made by the makers listed under its title."""

    def same() -> bool:
        workbook = Workbook(data)
        part = workbook.package.first_related("", "core-properties")
        others = makers.get(workbook.package.look(part).findtext("{*}title", "")) if part else None
        if not others or not (digest := _digest(workbook)):
            return False
        return any(_digest(Workbook(make())) == digest for make in others)

    return _if_readable(same)


def _if_readable(test: Callable[[], bool]) -> bool:
    try:
        return test()
    except _UNREADABLE:
        return False


def _digest(workbook: Workbook) -> str:
    """Empty where a part cannot be read, which must not stop a run that never needed that part."""
    from locoplan.excel.xlsx.contents import contents_digest

    try:
        return contents_digest(workbook)[:_DIGITS]
    except _UNREADABLE:
        return ""


def _parts_digest(workbook: Workbook) -> str:
    package, digest = workbook.package, hashlib.sha256()
    for name in sorted(set(package.names) - {_properties_part(workbook)}):
        digest.update(name.encode() + hashlib.sha256(package.read(name)).digest())
    return digest.hexdigest()[:_DIGITS]


def _properties_part(workbook: Workbook) -> str | None:
    return next(filter(None, (workbook.package.first_related("", kind) for kind in _KINDS)), None)


def _ours(properties: Element) -> list[Element]:
    return [entry for entry in properties if entry.get("name") == _NAME]
