"""A drawing surface measured in points, over Pillow."""

import math
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib.resources import files
from io import BytesIO
from itertools import pairwise
from zlib import Z_RLE

from PIL import Image, ImageDraw, ImageFont

from locoplan.report.page import Drawing

WIDTH = 720
"""What a landscape page holds."""
MARGIN = 8

INK, GREY, FAINT, BAND, WHITE = "#1f2933", "#5f6b76", "#c9d0d8", "#f3f5f8", "#ffffff"
SLATE, GREEN = "#47535f", "#00875f"
NAVY, BLUE, PALE_BLUE, ORANGE, RED = "#1f3a5f", "#0072b2", "#b4cbe4", "#d97400", "#c0201a"

# Pillow does not smooth lines. Drawn this much finer, they are smoothed as the viewer scales them down.
_SCALE = 2.25

# A palette image is saved several times as fast as a full-colour one. Each colour has a ramp of tints
# from white, with which the edges of letters are smoothed.
_COLOURS = (WHITE, INK, GREY, FAINT, BAND, SLATE, NAVY, BLUE, PALE_BLUE, ORANGE, RED, GREEN)
_TINTS = 16
_INDEX = {colour: (place + 1) * _TINTS - 1 for place, colour in enumerate(_COLOURS)}
_PALETTE = bytes(
    255 - (255 - part) * tint // (_TINTS - 1)
    for colour in _COLOURS
    for tint in range(_TINTS)
    for part in bytes.fromhex(colour[1:])
)
_RAMP = {
    colour: bytes(full + 1 - _TINTS + cover * _TINTS // 256 for cover in range(256))
    for colour, full in _INDEX.items()
}
_INKED = bytes(255 if cover * _TINTS >= 256 else 0 for cover in range(256))

Point = tuple[float, float]


class Canvas:
    def __init__(self, title: str, height: float) -> None:
        self.title = title
        self.height = math.ceil(height)
        self._image = Image.new("L", (round(WIDTH * _SCALE), round(self.height * _SCALE)), _INDEX[WHITE])
        self._draw = ImageDraw.Draw(self._image)
        self.text((MARGIN, 14), title, 13, NAVY, bold=True, room=WIDTH - 2 * MARGIN)

    def text(
        self,
        at: Point,
        text: str,
        size: float = 9,
        colour: str = INK,
        *,
        anchor: str = "lm",
        bold: bool = False,
        room: float = math.inf,
    ) -> float:
        """Write one line, cut short if it needs more than `room`, and give its width."""
        text = " ".join(text[:200].split())
        width = text_width(text, size, bold)
        while width > room and len(text) > 2:
            text = text[: min(len(text) - 2, int(len(text) * room / width))].rstrip() + "…"
            width = text_width(text, size, bold)
        left, top, tints, mask = _lettering(text, size, bold, colour, anchor)
        x, y = _pixel(at)
        self._image.paste(tints, (x + left, y + top), mask)
        return width

    def line(self, points: Sequence[Point], colour: str, width: float, dashes: Point | None = None) -> None:
        """`dashes` gives the length of a dash and of the gap after it."""
        thickness = max(1, round(width * _SCALE))
        for start, end in pairwise(points):
            length = math.dist(start, end)
            if dashes is None or length <= dashes[0]:
                self._draw.line([_pixel(start), _pixel(end)], _INDEX[colour], thickness)
                continue
            across, down = (end[0] - start[0]) / length, (end[1] - start[1]) / length
            # Stretched so that a dash lies on each end, and even a short line shows a gap.
            count = max(2, round((length + dashes[1]) / sum(dashes)))
            stretch = length / (count * sum(dashes) - dashes[1])
            for dash in range(count):
                ends = (dash * sum(dashes) * stretch, (dash * sum(dashes) + dashes[0]) * stretch)
                self._draw.line(
                    [_pixel((start[0] + across * d, start[1] + down * d)) for d in ends],
                    _INDEX[colour],
                    thickness,
                )

    def box(self, left: float, top: float, right: float, bottom: float, colour: str) -> None:
        if right > left:
            self._draw.rectangle([_pixel((left, top)), _pixel((right, bottom))], _INDEX[colour])

    def hatched_box(self, left: float, top: float, right: float, bottom: float, colour: str) -> None:
        """Tells itself from a plain box in black and white too."""
        self.box(left, top, right, bottom, colour)
        height = bottom - top
        for step in range(int((right - left + height) / 4)):
            x = left - height + 4 * step + 3
            first, last = max(x, left + 1), min(x + height, right - 1)
            if last > first:
                self.line([(first, bottom - (first - x)), (last, bottom - (last - x))], WHITE, 0.9)

    def dot(self, at: Point, radius: float, colour: str) -> None:
        self._draw.circle(_pixel(at), radius * _SCALE, _INDEX[colour])

    def finish(self, name: str, description: str) -> Drawing:
        png = BytesIO()
        self._image.putpalette(_PALETTE)
        self._image.save(png, "PNG", compress_type=Z_RLE)
        return Drawing(
            f"locoplan {name}", f"{self.title}. {description}".strip(), png.getvalue(), WIDTH, self.height
        )


@lru_cache(maxsize=1024)
def _lettering(
    text: str, size: float, bold: bool, colour: str, anchor: str
) -> tuple[int, int, Image.Image, Image.Image]:
    """Its offset, tints and mask. Kept, since each run of a railway writes much the same words."""
    font = _font(size, bold)
    left, top, right, bottom = map(int, font.getbbox(text, anchor=anchor))
    letters = Image.new("L", (right - left, bottom - top))
    ImageDraw.Draw(letters).text((-left, -top), text, fill=255, font=font, anchor=anchor)
    cover = letters.tobytes()
    tints, mask = (Image.frombytes("L", letters.size, cover.translate(t)) for t in (_RAMP[colour], _INKED))
    return left, top, tints, mask


@lru_cache(maxsize=1024)
def text_width(text: str, size: float = 9, bold: bool = False) -> float:
    return _font(size, bold).getlength(text[:200]) / _SCALE


@cache
def _font(size: float, bold: bool) -> ImageFont.FreeTypeFont:
    """Pillow's own font has no accents, and no system font is on every machine."""
    face = files("font_source_sans_pro") / "files" / f"SourceSansPro-{'Semibold' if bold else 'Regular'}.ttf"
    return ImageFont.truetype(BytesIO(face.read_bytes()), size * _SCALE, layout_engine=ImageFont.Layout.BASIC)


def _pixel(at: Point) -> tuple[int, int]:
    return round(at[0] * _SCALE), round(at[1] * _SCALE)
