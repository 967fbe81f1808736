"""Files on disk: read with a plain message for each failure, and written whole or not at all."""

import filecmp
import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import BytesIO
from itertools import count
from pathlib import Path
from typing import BinaryIO
from zipfile import ZipFile, ZipInfo

from locoplan.faults import BadInput, Fault
from locoplan.limits import Limits
from locoplan.texts import Language, Text

_MB = 2**20
_LONGEST_STEM = 230
"""Bytes. A name may have 255, and that of a copy must fit too."""


def read_file(path: Path, limits: Limits) -> bytes:
    try:
        if path.is_dir():
            return _zipped(path, limits)
        with path.open("rb") as source:
            # One byte past the limit is enough for the loader to refuse it by name.
            return source.read(limits.body_mb * _MB + 1)
    except FileNotFoundError:
        raise _refusal(Text("disk.missing", path=path)) from None
    except OSError as error:
        raise _refusal(Text("disk.unreadable", path=path, reason=error.strerror)) from None


def is_csv_name(name: str) -> bool:
    """Not the hidden files that Excel and macOS leave beside the real ones."""
    return name.lower().endswith((".csv", ".tsv", ".txt")) and not name.startswith((".", "~$"))


def _zipped(folder: Path, limits: Limits) -> bytes:
    """A folder of CSV files is read as the zip of them would be."""
    files = sorted(path for path in folder.iterdir() if is_csv_name(path.name) and path.is_file())
    if not files:
        raise _refusal(Text("disk.no_csv", path=folder))
    if sum(path.stat().st_size for path in files) > limits.body_mb * _MB:
        raise _refusal(limits.refusal("body_mb"))
    packed = BytesIO()
    with ZipFile(packed, "w") as archive:
        for path in files:
            archive.writestr(ZipInfo(os.fsencode(path.name).decode(errors="replace")), path.read_bytes())
    return packed.getvalue()


def present_bytes(path: Path, limits: Limits) -> bytes | None:
    """What a file that is about to be replaced holds, if it is there and can be read."""
    try:
        return read_file(path, limits) if path.is_file() else None
    except BadInput:
        return None


def require_writable(path: Path, language: Language = "en") -> None:
    """Raise BadInput now for what would make `write_file` fail after a long search."""
    try:
        _require_free(path, language)
        _create_beside(_target(path)).unlink()
    except OSError as error:
        raise _cannot_write(path, error, language) from None


def write_file(path: Path, data: bytes, language: Language = "en") -> None:
    """The old file stays as it was until the new one is whole on the disk."""
    try:
        _require_free(path, language)
        with _drafted(_target(path), like=_target(path)) as file:
            file.write(data)
    except OSError as error:
        raise _cannot_write(path, error, language) from None


def replace_file(path: Path, data: bytes, ours: bytes | None, language: Language = "en") -> Path | None:
    """Write the file. An old one is first copied aside, unless it holds `ours`, `data` or nothing.

    `ours` is what the caller found there and may drop. It is compared again here, since the user may have
    saved in between. Gives the copy, if there is one.
    """
    try:
        _require_free(path, language)
        spare = not path.exists() or any(_holds(path, known) for known in (b"", ours or b"", data))
        kept = None if spare else _set_aside(path)
    except OSError as error:
        raise _cannot_write(path, error, language) from None
    write_file(path, data, language)
    return kept


def _holds(path: Path, data: bytes) -> bool:
    return path.stat().st_size == len(data) and path.read_bytes() == data


def _set_aside(path: Path) -> Path:
    """A copy and not a move, so that the file is never missing from its place."""
    stem = os.fsencode(path.stem)[:_LONGEST_STEM].decode(errors="ignore")
    saved = path.stat().st_mtime_ns
    for number in count(1):
        copy = path.with_name(f"{stem}.kept{number if number > 1 else ''}{path.suffix}")
        if not os.path.lexists(copy):
            with _drafted(copy, like=path) as file, path.open("rb") as source:
                shutil.copyfileobj(source, file)
            with suppress(OSError):
                os.utime(copy, ns=(saved, saved))
            break
        # A run that failed after this step has left its copy already.
        filecmp.clear_cache()
        with suppress(OSError):
            if copy.lstat().st_mtime_ns == saved and filecmp.cmp(path, copy, shallow=False):
                break
    return copy


@contextmanager
def _drafted(target: Path, like: Path) -> Iterator[BinaryIO]:
    """A file that takes the target's place once it is whole, with the permissions of `like`."""
    draft = _create_beside(target)
    try:
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(like, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _target(path: Path) -> Path:
    """Writing through a link replaces the file behind it and keeps the link."""
    return Path(os.path.realpath(path))


def _require_free(path: Path, language: Language) -> None:
    target = _target(path)
    if not target.parent.is_dir():
        raise _refusal(Text("disk.no_folder", folder=path.parent), language)
    if not target.exists():
        return
    if not target.is_file():
        raise _refusal(Text("disk.folder", path=path), language)
    if not os.access(target, os.W_OK):
        raise _refusal(Text("disk.read_only", path=path), language)
    if _held_open(target):
        raise _refusal(Text("disk.open", path=path), language)
    for marker in _markers(target):
        if os.path.lexists(marker):
            raise _refusal(Text("disk.marked_open", path=path, marker=marker.name), language)


def _held_open(target: Path) -> bool:
    """Windows refuses a second writer while Excel has the file."""
    try:
        target.open("r+b").close()
    except PermissionError:
        return True
    return False


def _markers(target: Path) -> list[Path]:
    """Elsewhere nothing is locked, and only a marker beside the file tells that it is open."""
    names = () if sys.platform == "win32" else (f"~${target.name}", f".~lock.{target.name}#")
    return [target.with_name(name) for name in names]


def _create_beside(target: Path) -> Path:
    # Not a temporary file of the usual kind, which only its owner could read.
    draft = target.with_name(f".locoplan-{secrets.token_hex(6)}.tmp")
    draft.touch(exist_ok=False)
    return draft


def _cannot_write(path: Path, error: OSError, language: Language) -> BadInput:
    return _refusal(Text("disk.unwritable", path=path, reason=error.strerror), language)


def _refusal(message: Text, language: Language = "en") -> BadInput:
    return BadInput([Fault(message)], language)
