"""A workbook file as it was when it was read."""

from pathlib import Path

from locoplan.excel.disk import read_file
from locoplan.excel.read.load import load_book
from locoplan.limits import Limits
from locoplan.workbook import Reader


class InputFile:
    def __init__(self, path: Path, data: bytes | None = None) -> None:
        limits = Limits.from_environment()
        self.path, self.data = path, read_file(path, limits) if data is None else data
        self.reader = Reader(load_book(self.data, limits), limits)
